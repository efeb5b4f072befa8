package org.bonestream.rig.mapping;

import java.util.List;
import java.util.Optional;
import org.bonestream.rig.scene.WorldPose;

/**
 * Three joints of a chain, fitted as an arm or a leg. The cost function is our own heuristic.
 *
 * @param length the two bones' length together, in the file's units
 * @param cost 0 for typical proportions, and larger the more the limb differs from them
 */
record LimbFit(int upper, int lower, int end, double length, double cost) {
  /** Only so many joints of a chain are tried, as the search is cubic. */
  static final int MAX_JOINTS = 24;

  /**
   * Typical proportions of a limb.
   *
   * @param ratio the upper bone's length divided by the lower bone's
   * @param offset how far from the body's midline the limb starts, in limb lengths
   * @param extremity how far the hand or foot reaches past the limb's end, in limb lengths
   */
  record LimbProportions(double ratio, double offset, double extremity) {
    static final LimbProportions ARM = new LimbProportions(1.08, 0.33, 0.3);
    static final LimbProportions LEG = new LimbProportions(1, 0.13, 0.2);
  }

  /**
   * Returns the fit with the lowest cost along a chain, or empty if none is good enough.
   *
   * @param otherSide the same chain on the body's other side
   */
  static Optional<LimbFit> bestAlong(
      WorldPose restPose,
      List<Integer> chain,
      List<Integer> otherSide,
      LimbProportions proportions) {
    LimbFit best = null;
    int count = Math.min(chain.size(), MAX_JOINTS);
    for (int a = 0; a < count; a++) {
      double offset =
          restPose.distance(chain.get(a), otherSide.get(Math.min(a, otherSide.size() - 1))) / 2;
      for (int b = a + 1; b < count; b++) {
        for (int c = b + 1; c < count; c++) {
          LimbFit limb = fit(restPose, chain, new int[] {a, b, c}, offset, proportions);
          if (limb.cost < (best == null ? 0.35 : best.cost)) {
            best = limb;
          }
        }
      }
    }
    return Optional.ofNullable(best);
  }

  private static LimbFit fit(
      WorldPose restPose,
      List<Integer> chain,
      int[] indices,
      double offset,
      LimbProportions proportions) {
    int upper = chain.get(indices[0]);
    int lower = chain.get(indices[1]);
    int end = chain.get(indices[2]);
    double upperLength = restPose.distance(upper, lower);
    double lowerLength = restPose.distance(lower, end);
    double length = upperLength + lowerLength;
    double extremity =
        restPose.tip(chain.get(chain.size() - 1)).distance(restPose.position(end)) / length;
    double cost =
        square(StrictMath.log(upperLength / lowerLength / proportions.ratio))
            + 2 * square(offset / length - proportions.offset)
            + (extremity > 0.02 ? square(extremity - proportions.extremity) : 0.03);
    // A very short first or last segment suggests a helper joint, and costs extra. So does a hand
    // from which no fingers branch.
    if (restPose.distance(upper, chain.get(indices[0] + 1)) < 0.1 * length
        || restPose.distance(end, chain.get(indices[2] - 1)) < 0.1 * length) {
      cost += 0.05;
    }
    if (proportions.equals(LimbProportions.ARM) && restPose.tree().children(end).size() < 3) {
      cost += 0.03;
    }
    return new LimbFit(upper, lower, end, length, cost);
  }

  private static double square(double value) {
    return value * value;
  }
}
