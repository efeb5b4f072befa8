package org.bonestream.skeleton;

import java.util.List;
import org.joml.Quaterniond;
import org.joml.Quaterniondc;

/**
 * Distributes the twist between the upper arm and the hand over the forearm and the wrist, by
 * swing-twist decomposition about the arm's axis.
 */
public final class ForearmTwist {
  /** Up to this twist, the forearm takes exactly the fraction that was asked for. */
  private static final double MAX_EXACT_TWIST_RADIANS = Math.PI * 2 / 3;

  private static final List<Bone> HANDS = List.of(Bone.LEFT_HAND, Bone.RIGHT_HAND);

  private ForearmTwist() {}

  /** Replaces both forearms among 17 world rotations by the result of {@link #forearmRotation}. */
  public static void distributeTwist(Quaterniond[] world, double fraction) {
    for (Bone hand : HANDS) {
      world[hand.parent()] = forearmRotation(world, hand, fraction);
    }
  }

  /**
   * A forearm's world rotation when it takes this fraction of all the twist from the upper arm to
   * the hand, however the pose had distributed it. Its direction stays the same.
   *
   * @param world the 17 bones' rotations from the T-pose, in model space
   */
  public static Quaterniond forearmRotation(Quaterniondc[] world, Bone hand, double fraction) {
    Quaterniondc lower = world[hand.parent()];
    double forearmTwist = twistAngle(world[hand.parent() - 1], lower);
    double halfAngle =
        (fraction * (forearmTwist + twistAngle(lower, world[hand.ordinal()])) - forearmTwist) / 2;
    return new Quaterniond(StrictMath.sin(halfAngle), 0, 0, StrictMath.cos(halfAngle))
        .premul(lower);
  }

  /**
   * A bone's twist about +X relative to its parent, in radians. It fades to zero towards 180
   * degrees of twist and towards a fully folded joint. There the true angle jumps by 360 degrees,
   * and any fraction of it would flip the forearm.
   */
  private static double twistAngle(Quaterniondc parent, Quaterniondc bone) {
    Quaterniond local = parent.conjugate(new Quaterniond()).mul(bone);
    double twist = 2 * StrictMath.atan2(local.w < 0 ? -local.x : local.x, Math.abs(local.w));
    if (Math.abs(twist) > MAX_EXACT_TWIST_RADIANS) {
      twist =
          Math.copySign(
              MAX_EXACT_TWIST_RADIANS
                  * (Math.PI - Math.abs(twist))
                  / (Math.PI - MAX_EXACT_TWIST_RADIANS),
              twist);
    }
    return twist * Math.min(1, 4 * (local.x * local.x + local.w * local.w));
  }
}
