package org.bonestream.fusion.camera;

import org.bonestream.capture.Observation;

/** Queries. */
public final class Observations {
  private Observations() {}

  public static boolean showsPerson(Observation observation) {
    for (int joint : LandmarkTree.JOINTS) {
      if (observation.hasPixel(joint)) {
        return true;
      }
    }
    return false;
  }

  /** Between landmark i of one frame and j of another, in pixels. */
  public static double squaredPixelDistance(Observation first, int i, Observation second, int j) {
    return Geometry.square(first.pixels()[2 * i] - second.pixels()[2 * j])
        + Geometry.square(first.pixels()[2 * i + 1] - second.pixels()[2 * j + 1]);
  }

  public static Observation retimed(Observation observation, long timeUs) {
    return withLandmarks(
        observation, timeUs, observation.points(), observation.pixels(), observation.visibility());
  }

  public static Observation withLandmarks(
      Observation observation, long timeUs, float[] points, float[] pixels, float[] visibility) {
    return new Observation(
        timeUs,
        observation.camera(),
        observation.layout(),
        observation.origin(),
        observation.depth(),
        points,
        pixels,
        visibility,
        observation.width(),
        observation.height());
  }
}
