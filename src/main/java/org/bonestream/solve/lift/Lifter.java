package org.bonestream.solve.lift;

import java.util.Arrays;
import java.util.List;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Observation;
import org.bonestream.solve.net.Mlp;

/**
 * Puts each keypoint on its ray at the depth that the network gives it. The result has a detector's
 * form: metres from the hips, with +Z along the line of sight to the camera.
 */
final class Lifter {
  private static final double NEAREST_METRES = 0.3;
  private static final double FARTHEST_METRES = 200;

  /** A hand goes on from its forearm by this share of the forearm's length. */
  private static final double HAND_SHARE = 0.3;

  private final Mlp.Runner network;

  Lifter(Mlp model) {
    network = model.runner();
  }

  /** Lifts the observation that the view, and the sketch at {@code index}, were made from. */
  Observation lift(Observation seen, VirtualCamera view, List<Sketch> sketches, int index) {
    float[] links = network.apply(SketchWindow.around(sketches, index));
    double[] depths = depths(links);
    double distance = distance(links, depths, sketches.get(index));
    float[] points = new float[3 * Landmark.COUNT];
    Arrays.fill(points, Float.NaN);
    for (int i = 0; i < Landmark.COUNT; i++) {
      if (view.has(i) && seen.hasPixel(i)) {
        double range = Math.max(distance - depths[i], NEAREST_METRES);
        points[3 * i] = (float) (view.x[i] * range);
        points[3 * i + 1] = (float) (view.y[i] * range);
        points[3 * i + 2] = (float) depths[i];
      }
    }
    return new Observation(
        seen.timestampUs(),
        seen.camera(),
        seen.layout(),
        Observation.Origin.HIPS,
        Observation.Depth.LIFTED,
        points,
        seen.pixels(),
        seen.visibility(),
        seen.width(),
        seen.height());
  }

  private static double[] depths(float[] links) {
    double[] depths = new double[Landmark.COUNT];
    Arrays.fill(depths, Double.NaN);
    depths[Landmark.PELVIS.ordinal()] = 0;
    for (int i = 0; i < Link.ALL.size(); i++) {
      Link link = Link.ALL.get(i);
      if (Double.isNaN(depths[link.to()])) {
        depths[link.to()] = depths[link.from()] + link.metres() * links[3 * i + 2];
      }
    }
    for (int i = 0; i < Landmark.COUNT; i++) {
      if (Double.isNaN(depths[i])) {
        depths[i] = fromNeighbours(Landmark.ALL.get(i), depths);
      }
    }
    return depths;
  }

  /** For the landmarks that no link ends at. */
  private static double fromNeighbours(Landmark landmark, double[] depths) {
    return switch (landmark) {
      case LEFT_PINKY, LEFT_INDEX, LEFT_THUMB ->
          between(depths, Landmark.LEFT_WRIST, Landmark.LEFT_ELBOW, -HAND_SHARE);
      case RIGHT_PINKY, RIGHT_INDEX, RIGHT_THUMB ->
          between(depths, Landmark.RIGHT_WRIST, Landmark.RIGHT_ELBOW, -HAND_SHARE);
      case LEFT_EYE_INNER, LEFT_EYE_OUTER, MOUTH_LEFT -> depths[Landmark.LEFT_EYE.ordinal()];
      case RIGHT_EYE_INNER, RIGHT_EYE_OUTER, MOUTH_RIGHT -> depths[Landmark.RIGHT_EYE.ordinal()];
      case LEFT_SMALL_TOE -> depths[Landmark.LEFT_FOOT_INDEX.ordinal()];
      case RIGHT_SMALL_TOE -> depths[Landmark.RIGHT_FOOT_INDEX.ordinal()];
      case SPINE -> between(depths, Landmark.PELVIS, Landmark.THORAX, 0.5);
      default -> between(depths, Landmark.LEFT_EAR, Landmark.RIGHT_EAR, 0.5);
    };
  }

  private static double between(double[] depths, Landmark from, Landmark to, double share) {
    return (1 - share) * depths[from.ordinal()] + share * depths[to.ordinal()];
  }

  /** From the camera to the hips, by how large the links look and how large they are. */
  private static double distance(float[] links, double[] depths, Sketch sketch) {
    double metres = 0;
    double angles = 0;
    for (int i = 0; i < Link.MAIN; i++) {
      if (sketch.has(i)) {
        Link link = Link.ALL.get(i);
        double flat = Math.sqrt(links[3 * i] * links[3 * i] + links[3 * i + 1] * links[3 * i + 1]);
        double nearer = (depths[link.from()] + depths[link.to()]) / 2;
        metres += link.metres() * flat + sketch.length(i) * nearer;
        angles += sketch.length(i);
      }
    }
    return Math.max(NEAREST_METRES, Math.min(FARTHEST_METRES, metres / angles));
  }
}
