package org.bonestream.skeleton;

import org.joml.Quaterniond;
import org.joml.Quaterniondc;
import org.joml.Vector3dc;

/** Rotations that come out the same on every JVM and CPU, which JOML's angle methods do not. */
public final class Turns {
  /** Up to this twist, in radians, a share of it is exact. */
  private static final double FULL_TWIST = Math.PI * 2 / 3;

  private Turns() {}

  /** A right-handed turn about a unit axis. */
  public static Quaterniond about(Vector3dc axis, double radians) {
    double sine = StrictMath.sin(radians / 2);
    return new Quaterniond(
        axis.x() * sine, axis.y() * sine, axis.z() * sine, StrictMath.cos(radians / 2));
  }

  /** The short way from one unit quaternion to another, in the hemisphere of the first. */
  public static Quaterniond blend(Quaterniondc from, Quaterniondc to, double share) {
    double keep = 1 - share;
    double take = from.dot(to) < 0 ? -share : share;
    return new Quaterniond(
            keep * from.x() + take * to.x(),
            keep * from.y() + take * to.y(),
            keep * from.z() + take * to.z(),
            keep * from.w() + take * to.w())
        .normalize();
  }

  /**
   * How far a hand is rolled about its forearm, for sharing out among the bones above it. It fades
   * to zero towards half a turn and towards a wrist folded right back. There the true angle jumps
   * by a whole turn, and any share of it would flip the forearm.
   *
   * @param hand relative to the forearm, which lies along X
   * @return radians about +X
   */
  public static double wristRoll(Quaterniondc hand) {
    double roll = 2 * Math.atan2(hand.w() < 0 ? -hand.x() : hand.x(), Math.abs(hand.w()));
    if (Math.abs(roll) > FULL_TWIST) {
      roll = Math.copySign(FULL_TWIST * (Math.PI - Math.abs(roll)) / (Math.PI - FULL_TWIST), roll);
    }
    return roll * Math.min(1, 4 * (hand.x() * hand.x() + hand.w() * hand.w()));
  }
}
