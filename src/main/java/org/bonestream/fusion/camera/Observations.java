package org.bonestream.fusion.camera;

import org.bonestream.capture.Observation;

/** Queries and copies of an {@link Observation} that several stages of fusion need. */
public final class Observations {
  private Observations() {}

  /** Whether any main joint has a position in the image. */
  public static boolean showsPerson(Observation observation) {
    for (int joint : LandmarkTree.JOINTS) {
      if (observation.hasPixel(joint)) {
        return true;
      }
    }
    return false;
  }

  /**
   * The squared distance in the image between landmark i of one observation and landmark j of
   * another; NaN if either is missing.
   */
  public static double squaredPixelDistance(Observation first, int i, Observation second, int j) {
    return Geometry.square(first.pixels()[2 * i] - second.pixels()[2 * j])
        + Geometry.square(first.pixels()[2 * i + 1] - second.pixels()[2 * j + 1]);
  }

  /** A copy with another timestamp, which shares the arrays. */
  public static Observation retimed(Observation observation, long timeUs) {
    return withLandmarks(
        observation, timeUs, observation.points(), observation.pixels(), observation.visibility());
  }

  /** A copy with another timestamp and other landmarks. */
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
