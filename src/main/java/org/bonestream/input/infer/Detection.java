package org.bonestream.input.infer;

import java.util.Arrays;
import org.bonestream.capture.Frame;
import org.bonestream.capture.normalize.BodyPlausibility;
import org.bonestream.input.raw.RawPoints;
import org.joml.Vector3d;

/** One person in one frame, with the measures by which people are followed. */
final class Detection {
  /** A point below this confidence is too often somewhere else. */
  private static final float DOUBTED = 0.1f;

  /** About the spread of a standing adult's points from their middle, in metres. */
  private static final double SPREAD_M = 0.5;

  final Frame.Landmarks landmarks;

  /** The name that the file's own tracker gave, or empty. */
  final String track;

  /** x, y, z of each of the layout's points; NaN where unseen, and z is 0 in a picture. */
  final double[] places;

  final Vector3d middle = new Vector3d();

  /** The source's units in one metre. */
  final double size;

  /** The sum of the points' confidences. */
  final double weight;

  final int count;

  /** For someone who is alone in every frame, and so needs no measures. */
  Detection(Frame.Landmarks landmarks) {
    this.landmarks = landmarks;
    track = "";
    places = new double[0];
    size = 1;
    count = landmarks.layout().count();
    weight = count;
  }

  Detection(Frame.Landmarks landmarks, String track) {
    this.landmarks = landmarks;
    this.track = track;
    boolean flat = landmarks.image().length > 0;
    float[] values = (flat ? landmarks.image() : landmarks.world()).clone();
    places = new double[3 * landmarks.layout().count()];
    Arrays.fill(places, Double.NaN);
    double scores = 0;
    int seen = 0;
    for (int point = 0; point < places.length / 3; point++) {
      int at = point * RawPoints.STRIDE;
      values[at + 2] = flat || Float.isNaN(values[at + 2]) ? 0 : values[at + 2];
      boolean there = Float.isFinite(values[at] + values[at + 1]);
      if (there && !(values[at + 3] < DOUBTED) && (values[at] != 0 || values[at + 1] != 0)) {
        for (int axis = 0; axis < 3; axis++) {
          places[3 * point + axis] = values[at + axis];
        }
        middle.add(values[at], values[at + 1], values[at + 2]);
        scores += Float.isNaN(values[at + 3]) ? 1 : Math.min(1, values[at + 3]);
        seen++;
      }
    }
    middle.div(seen);
    count = seen;
    weight = scores;
    double byLimbs = BodyPlausibility.size(landmarks.layout(), values);
    size = byLimbs > 0 ? byLimbs : spread() / SPREAD_M;
  }

  private double spread() {
    double sum = 0;
    for (int at = 0; at < places.length; at += 3) {
      if (!Double.isNaN(places[at])) {
        sum += middle.distanceSquared(places[at], places[at + 1], places[at + 2]);
      }
    }
    return Math.sqrt(sum / count);
  }
}
