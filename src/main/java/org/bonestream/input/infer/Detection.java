package org.bonestream.input.infer;

import java.util.Arrays;
import org.bonestream.capture.Frame;
import org.bonestream.capture.normalize.BodyPlausibility;
import org.bonestream.input.raw.RawPoints;
import org.joml.Vector3d;

/**
 * One person in one frame, with the measures that the {@link PersonTracker} compares. Positions are
 * in the source's own units: those of the image landmarks if there are any, and otherwise those of
 * the world landmarks.
 */
final class Detection {
  /** A point with a lower confidence is ignored, because it is too often misplaced. */
  private static final float MIN_CONFIDENCE = 0.1f;

  /**
   * The approximate root-mean-square distance of a standing adult's points from their centroid, in
   * metres.
   */
  private static final double SPREAD_M = 0.5;

  final Frame.Landmarks landmarks;

  /** The ID that the file's own tracker gave, or empty. */
  final String trackId;

  /**
   * The x, y and z of each of the layout's points. They are NaN for a missing point, and z is 0 for
   * image landmarks.
   */
  final double[] positions;

  final Vector3d centroid = new Vector3d();

  /** The source's units per metre, estimated from the size of the body. */
  final double unitsPerMeter;

  /** The sum of the points' confidences. */
  final double confidenceSum;

  /** The number of points that are present. */
  final int pointCount;

  /** Skips the measures, for a person who is alone in every frame and needs no tracking. */
  Detection(Frame.Landmarks landmarks) {
    this.landmarks = landmarks;
    trackId = "";
    positions = new double[0];
    unitsPerMeter = 1;
    pointCount = landmarks.layout().count();
    confidenceSum = pointCount;
  }

  /** {@code points} are from {@link LandmarkLists#trackedPoints}. */
  Detection(Frame.Landmarks landmarks, float[] points, String trackId) {
    this.landmarks = landmarks;
    this.trackId = trackId;
    boolean inImage = landmarks.image().length > 0;
    float[] values = points.clone();
    positions = new double[3 * landmarks.layout().count()];
    Arrays.fill(positions, Double.NaN);
    double scores = 0;
    int present = 0;
    for (int point = 0; point < positions.length / 3; point++) {
      int at = point * RawPoints.STRIDE;
      values[at + 2] = inImage || Float.isNaN(values[at + 2]) ? 0 : values[at + 2];
      boolean finite = Float.isFinite(values[at] + values[at + 1]);
      if (finite
          && !(values[at + RawPoints.SCORE] < MIN_CONFIDENCE)
          && (values[at] != 0 || values[at + 1] != 0)) {
        for (int axis = 0; axis < 3; axis++) {
          positions[3 * point + axis] = values[at + axis];
        }
        centroid.add(values[at], values[at + 1], values[at + 2]);
        scores +=
            Float.isNaN(values[at + RawPoints.SCORE])
                ? 1
                : Math.min(1, values[at + RawPoints.SCORE]);
        present++;
      }
    }
    centroid.div(present);
    pointCount = present;
    confidenceSum = scores;
    double byLimbs = BodyPlausibility.unitsPerMeter(landmarks.layout(), values);
    unitsPerMeter = byLimbs > 0 ? byLimbs : spread() / SPREAD_M;
  }

  private double spread() {
    double sum = 0;
    for (int at = 0; at < positions.length; at += 3) {
      if (!Double.isNaN(positions[at])) {
        sum += centroid.distanceSquared(positions[at], positions[at + 1], positions[at + 2]);
      }
    }
    return Math.sqrt(sum / pointCount);
  }
}
