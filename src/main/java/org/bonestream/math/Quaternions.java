package org.bonestream.math;

import org.joml.Quaterniond;
import org.joml.Quaterniondc;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/** Rotations without trigonometry, so that every processor gives the same bits. */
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

  public static Quaterniond blend(Quaterniondc from, Quaterniondc to, double share) {
    return from.nlerp(to, share, new Quaterniond());
  }
}
