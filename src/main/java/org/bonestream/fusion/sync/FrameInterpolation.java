package org.bonestream.fusion.sync;

import org.bonestream.capture.Landmark;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.Observations;

/** Interpolates linearly between two consecutive observations of one camera. */
final class FrameInterpolation {
  private FrameInterpolation() {}

  /**
   * The observation at a fraction of the way from the first (0) to the second (1). It is simply the
   * nearer one if the image size changes or left and right swap between them.
   */
  static Observation between(Observation first, Observation second, float fraction) {
    Observation nearer = fraction <= 0.5 ? first : second;
    if (first.width() != second.width()
        || first.height() != second.height()
        || swapsSides(first, second, LandmarkTree.ARMS)
        || swapsSides(first, second, LandmarkTree.LEGS)) {
      return nearer;
    }
    float[] points = nearer.points().clone();
    float[] pixels = nearer.pixels().clone();
    float[] visibility = nearer.visibility().clone();
    for (int i = 0; i < Landmark.COUNT; i++) {
      if (first.hasPixel(i) && second.hasPixel(i)) {
        lerp(first.pixels(), second.pixels(), fraction, pixels, i, 2);
        lerp(first.visibility(), second.visibility(), fraction, visibility, i, 1);
      }
      if (first.hasPoint(i) && second.hasPoint(i)) {
        lerp(first.points(), second.points(), fraction, points, i, 3);
      }
    }
    return nearer.withLandmarks(nearer.timestampUs(), points, pixels, visibility);
  }

  /**
   * Whether the detector swapped left and right between two observations. Interpolating across a
   * swap would pull both sides to the middle.
   */
  private static boolean swapsSides(Observation first, Observation second, int[] joints) {
    double straight = 0;
    double crossed = 0;
    for (int i : joints) {
      double same = Observations.squaredPixelDistance(first, i, second, i);
      double other = Observations.squaredPixelDistance(first, i, second, Landmark.opposite(i));
      if (!Double.isNaN(same + other)) {
        straight += same;
        crossed += other;
      }
    }
    return 2 * crossed < straight;
  }

  private static void lerp(
      float[] a, float[] b, float fraction, float[] dest, int item, int stride) {
    for (int at = item * stride; at < (item + 1) * stride; at++) {
      dest[at] = a[at] + fraction * (b[at] - a[at]);
    }
  }
}
