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
   * The rotation's axis times 4 tan(angle / 4), along the shorter arc: four times its modified
   * Rodrigues parameters. The length is within 2% of the angle in radians up to 55 degrees.
   */
  public static Vector3d toVector(Quaterniondc rotation) {
    double scale = (rotation.w() < 0 ? -4 : 4) / (1 + Math.abs(rotation.w()));
    return new Vector3d(rotation.x(), rotation.y(), rotation.z()).mul(scale);
  }

  /** The inverse of {@link #toVector}. */
  public static Quaterniond fromVector(Vector3dc vector) {
    double tangentSquared = vector.lengthSquared() / 16;
    double scale = 0.5 / (1 + tangentSquared);
    return new Quaterniond(
        scale * vector.x(),
        scale * vector.y(),
        scale * vector.z(),
        (1 - tangentSquared) / (1 + tangentSquared));
  }

  /**
   * The part of a rotation that is about the vertical (yaw). It is the identity for a rotation that
   * turns +Y straight down.
   */
  public static Quaterniond heading(Quaterniondc rotation) {
    Quaterniond heading = new Quaterniond(0, rotation.y(), 0, rotation.w());
    return heading.lengthSquared() < 1e-12 ? heading.identity() : heading.normalize();
  }

  /** {@code inverse(from) * to}: the second rotation in the frame of the first. */
  public static Quaterniond relative(Quaterniondc from, Quaterniondc to) {
    return from.conjugate(new Quaterniond()).mul(to);
  }

  /**
   * Normalized linear interpolation as JOML rounds it. The inertial network was trained with these
   * bits, which differ from those of {@link #nlerp}.
   */
  public static Quaterniond jomlNlerp(Quaterniondc from, Quaterniondc to, double fraction) {
    return from.nlerp(to, fraction, new Quaterniond());
  }

  /**
   * Normalized linear interpolation of unit quaternions along the shorter arc, in the hemisphere of
   * the first.
   */
  public static Quaterniond nlerp(Quaterniondc from, Quaterniondc to, double fraction) {
    double fromWeight = 1 - fraction;
    double toWeight = from.dot(to) < 0 ? -fraction : fraction;
    return new Quaterniond(
            fromWeight * from.x() + toWeight * to.x(),
            fromWeight * from.y() + toWeight * to.y(),
            fromWeight * from.z() + toWeight * to.z(),
            fromWeight * from.w() + toWeight * to.w())
        .normalize();
  }

  /**
   * Spherical linear interpolation (Shoemake, 1985) along the shorter arc. Overwrites {@code from}.
   */
  public static Quaterniond slerp(Quaterniond from, Quaterniond to, double fraction) {
    double dot = from.dot(to);
    double fromWeight = 1 - fraction;
    double toWeight = fraction;
    if (Math.abs(dot) < 0.999) {
      double angle = StrictMath.acos(Math.abs(dot));
      fromWeight = StrictMath.sin(fromWeight * angle);
      toWeight = StrictMath.sin(toWeight * angle);
    }
    toWeight = Math.copySign(toWeight, dot);
    return from.set(
            fromWeight * from.x + toWeight * to.x,
            fromWeight * from.y + toWeight * to.y,
            fromWeight * from.z + toWeight * to.z,
            fromWeight * from.w + toWeight * to.w)
        .normalize();
  }
}
