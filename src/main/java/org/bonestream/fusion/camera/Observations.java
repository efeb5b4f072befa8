package org.bonestream.fusion.camera;

import org.bonestream.capture.Observation;

/** Queries of an {@link Observation} that several stages of fusion need. */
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
}
