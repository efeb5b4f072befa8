package org.bonestream.skeleton;

import java.util.List;
import org.joml.Quaterniond;
import org.joml.Quaterniondc;

/** Shares the twist between an elbow and its wrist out between the forearm and the hand. */
public final class ForearmTwist {
  /** Up to this twist, in radians, a share of it is exact. */
  private static final double FULL_TWIST = Math.PI * 2 / 3;

  private static final List<Bone> HANDS = List.of(Bone.LEFT_HAND, Bone.RIGHT_HAND);

  private ForearmTwist() {}

  /** Replaces both forearms among 17 world rotations by their {@link #forearm}. */
  public static void shareWristRolls(Quaterniond[] world, double share) {
    for (Bone hand : HANDS) {
      world[hand.parent()] = forearm(world, hand, share);
    }
  }

  /**
   * A forearm's world rotation when it takes this share of all the roll from the upper arm to the
   * hand, however the pose had shared it out. Its direction stays the same.
   *
   * @param world the 17 bones' rotations from the T-pose
   */
  public static Quaterniond forearm(Quaterniondc[] world, Bone hand, double share) {
    Quaterniondc lower = world[hand.parent()];
    double own = roll(world[hand.parent() - 1], lower);
    double half = (share * (own + roll(lower, world[hand.ordinal()])) - own) / 2;
    return new Quaterniond(StrictMath.sin(half), 0, 0, StrictMath.cos(half)).premul(lower);
  }

  /**
   * How far a bone is rolled about +X from its parent, in radians. It fades to zero towards half a
   * turn and towards a joint folded right back. There the true angle jumps by a whole turn, and any
   * share of it would flip the forearm.
   */
  private static double roll(Quaterniondc parent, Quaterniondc bone) {
    Quaterniond local = parent.conjugate(new Quaterniond()).mul(bone);
    double roll = 2 * StrictMath.atan2(local.w < 0 ? -local.x : local.x, Math.abs(local.w));
    if (Math.abs(roll) > FULL_TWIST) {
      roll = Math.copySign(FULL_TWIST * (Math.PI - Math.abs(roll)) / (Math.PI - FULL_TWIST), roll);
    }
    return roll * Math.min(1, 4 * (local.x * local.x + local.w * local.w));
  }
}
