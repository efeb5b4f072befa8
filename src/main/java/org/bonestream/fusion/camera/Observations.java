package org.bonestream.fusion.camera;

import org.bonestream.capture.Observation;

/** Queries. */
public final class Observations {
  private Observations() {}

  public static boolean showsSomebody(Observation frame) {
    for (int joint : LandmarkTree.JOINTS) {
      if (frame.hasPixel(joint)) {
        return true;
      }
    }
    return false;
  }

  /** Between landmark i of one frame and j of another, in pixels. */
  public static double squaredDistance(Observation first, int i, Observation second, int j) {
    return Geometry.square(first.pixels()[2 * i] - second.pixels()[2 * j])
        + Geometry.square(first.pixels()[2 * i + 1] - second.pixels()[2 * j + 1]);
  }

  public static Observation retimed(Observation frame, long timeUs) {
    return with(frame, timeUs, frame.points(), frame.pixels(), frame.visibility());
  }

  public static Observation with(
      Observation frame, long timeUs, float[] points, float[] pixels, float[] visibility) {
    return new Observation(
        timeUs,
        frame.camera(),
        frame.layout(),
        frame.origin(),
        frame.depth(),
        points,
        pixels,
        visibility,
        frame.width(),
        frame.height());
  }
}
