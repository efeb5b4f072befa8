package org.bonestream.math;

import org.joml.Quaterniond;
import org.joml.Quaterniondc;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/**
 * Quaternion operations that give the same bits on every JVM and processor, which JOML's
 * trigonometry does not.
 */
public final class Quaternions {
  private Quaternions() {}

  /**
   * The axis, scaled by 4 tan(angle / 4) for the shorter way round. That is within 2% of the angle
   * in radians up to 55 degrees.
   */
  public static Vector3d toVector(Quaterniondc turn) {
    double scale = (turn.w() < 0 ? -4 : 4) / (1 + Math.abs(turn.w()));
    return new Vector3d(turn.x(), turn.y(), turn.z()).mul(scale);
  }

  /** The inverse of {@link #toVector}. */
  public static Quaterniond fromVector(Vector3dc vector) {
    double square = vector.lengthSquared() / 16;
    double scale = 0.5 / (1 + square);
    return new Quaterniond(
        scale * vector.x(), scale * vector.y(), scale * vector.z(), (1 - square) / (1 + square));
  }

  /** The part of a rotation that is about the vertical. Someone upside down has none. */
  public static Quaterniond heading(Quaterniondc turn) {
    Quaterniond heading = new Quaterniond(0, turn.y(), 0, turn.w());
    return heading.lengthSquared() < 1e-12 ? heading.identity() : heading.normalize();
  }

  /** {@code inverse(from) * to}: the second rotation as the first one's axes see it. */
  public static Quaterniond between(Quaterniondc from, Quaterniondc to) {
    return from.conjugate(new Quaterniond()).mul(to);
  }

  /**
   * Normalized linear interpolation as JOML rounds it. The inertial network was trained with these
   * bits, which differ from those of {@link #nlerp}.
   */
  public static Quaterniond jomlNlerp(Quaterniondc from, Quaterniondc to, double share) {
    return from.nlerp(to, share, new Quaterniond());
  }

  /**
   * Normalized linear interpolation of unit quaternions along the shorter arc, in the hemisphere of
   * the first.
   */
  public static Quaterniond nlerp(Quaterniondc from, Quaterniondc to, double share) {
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
   * Spherical linear interpolation (Shoemake, 1985) along the shorter arc. Overwrites {@code from}.
   */
  public static Quaterniond slerp(Quaterniond from, Quaterniond to, double share) {
    double dot = from.dot(to);
    double keep = 1 - share;
    double take = share;
    if (Math.abs(dot) < 0.999) {
      double angle = StrictMath.acos(Math.abs(dot));
      keep = StrictMath.sin(keep * angle);
      take = StrictMath.sin(take * angle);
    }
    take = Math.copySign(take, dot);
    return from.set(
            keep * from.x + take * to.x,
            keep * from.y + take * to.y,
            keep * from.z + take * to.z,
            keep * from.w + take * to.w)
        .normalize();
  }
}
