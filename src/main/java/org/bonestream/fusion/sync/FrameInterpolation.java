package org.bonestream.fusion.sync;

import org.bonestream.capture.Landmark;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.Observations;

/** Makes the frame that a camera would have taken between two of its own. */
final class FrameInterpolation {
  private FrameInterpolation() {}

  /** {@code share} runs from 0 at the first frame to 1 at the second. */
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
    return Observations.withLandmarks(nearer, nearer.timestampUs(), points, pixels, visibility);
  }

  /** Halfway through a swap of left and right, both sides would be in the middle. */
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
