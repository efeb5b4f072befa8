package org.bonestream.rig.mapping;

import java.util.List;
import java.util.Optional;
import org.bonestream.rig.scene.WorldPose;

/**
 * Three joints of a chain that make an arm or a leg.
 *
 * @param misfit 0 for a typical body's proportions
 */
record LimbShape(int upper, int lower, int end, double length, double misfit) {
  /** Only so many joints of a chain are tried, as the search is cubic. */
  static final int MOST_JOINTS = 24;

  /**
   * Typical proportions.
   *
   * @param ratio of the upper bone to the lower
   * @param start how far the limb starts from the body's middle, in limb lengths
   * @param beyond how far the hand or foot reaches past it, in limb lengths
   */
  record LimbKind(double ratio, double start, double beyond) {
    static final LimbKind ARM = new LimbKind(1.08, 0.33, 0.3);
    static final LimbKind LEG = new LimbKind(1, 0.13, 0.2);
  }

  /**
   * The best fit along a chain.
   *
   * @param twin the same chain on the body's other side
   */
  static Optional<LimbShape> along(
      WorldPose rest, List<Integer> chain, List<Integer> twin, LimbKind kind) {
    LimbShape best = null;
    int count = Math.min(chain.size(), MOST_JOINTS);
    for (int a = 0; a < count; a++) {
      double start = rest.distance(chain.get(a), twin.get(Math.min(a, twin.size() - 1))) / 2;
      for (int b = a + 1; b < count; b++) {
        for (int c = b + 1; c < count; c++) {
          LimbShape limb = fit(rest, chain, new int[] {a, b, c}, start, kind);
          if (limb.misfit < (best == null ? 0.35 : best.misfit)) {
            best = limb;
          }
        }
      }
    }
    return Optional.ofNullable(best);
  }

  private static LimbShape fit(
      WorldPose rest, List<Integer> chain, int[] at, double start, LimbKind kind) {
    int upper = chain.get(at[0]);
    int lower = chain.get(at[1]);
    int end = chain.get(at[2]);
    double upperLength = rest.distance(upper, lower);
    double lowerLength = rest.distance(lower, end);
    double length = upperLength + lowerLength;
    double beyond = rest.tip(chain.get(chain.size() - 1)).distance(rest.positions[end]) / length;
    double misfit =
        square(StrictMath.log(upperLength / lowerLength / kind.ratio))
            + 2 * square(start / length - kind.start)
            + (beyond > 0.02 ? square(beyond - kind.beyond) : 0.03);
    // A limb starts and ends with no short step, which leads to a helper, and fingers fan out from
    // a hand.
    if (rest.distance(upper, chain.get(at[0] + 1)) < 0.1 * length
        || rest.distance(end, chain.get(at[2] - 1)) < 0.1 * length) {
      misfit += 0.05;
    }
    if (kind.equals(LimbKind.ARM) && rest.tree.children(end).size() < 3) {
      misfit += 0.03;
    }
    return new LimbShape(upper, lower, end, length, misfit);
  }

  private static double square(double value) {
    return value * value;
  }
}
