package org.bonestream.fusion.sync;

import org.bonestream.capture.Landmark;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.Observations;

/** Makes the frame that a camera would have taken between two of its own. */
final class FrameInterpolation {
  private FrameInterpolation() {}

  /** {@code share} runs from 0 at the first frame to 1 at the second. */
  static Observation of(Observation first, Observation second, float share) {
    Observation nearer = share <= 0.5 ? first : second;
    if (first.width() != second.width()
        || first.height() != second.height()
        || changesSides(first, second, LandmarkTree.ARMS)
        || changesSides(first, second, LandmarkTree.LEGS)) {
      return nearer;
    }
    float[] points = nearer.points().clone();
    float[] pixels = nearer.pixels().clone();
    float[] visibility = nearer.visibility().clone();
    for (int i = 0; i < Landmark.COUNT; i++) {
      if (first.hasPixel(i) && second.hasPixel(i)) {
        mix(first.pixels(), second.pixels(), share, pixels, i, 2);
        mix(first.visibility(), second.visibility(), share, visibility, i, 1);
      }
      if (first.hasPoint(i) && second.hasPoint(i)) {
        mix(first.points(), second.points(), share, points, i, 3);
      }
    }
    return Observations.with(nearer, nearer.timestampUs(), points, pixels, visibility);
  }

  /** Halfway through a swap of left and right, both sides would be in the middle. */
  private static boolean changesSides(Observation first, Observation second, int[] joints) {
    double straight = 0;
    double crossed = 0;
    for (int i : joints) {
      double same = Observations.squaredDistance(first, i, second, i);
      double other = Observations.squaredDistance(first, i, second, Landmark.opposite(i));
      if (!Double.isNaN(same + other)) {
        straight += same;
        crossed += other;
      }
    }
    return 2 * crossed < straight;
  }

  private static void mix(float[] a, float[] b, float share, float[] dest, int item, int width) {
    for (int at = item * width; at < (item + 1) * width; at++) {
      dest[at] = a[at] + share * (b[at] - a[at]);
    }
  }
}
