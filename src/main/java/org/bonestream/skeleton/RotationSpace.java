package org.bonestream.skeleton;

import org.joml.Quaterniond;
import org.joml.Quaterniondc;

/**
 * Three ways to state a bone's rotation: {@code absolute = parentAbsolute * relative}, and {@code
 * absolute = fromBind * bindAbsolute}, where {@code a * b} applies {@code b} first.
 */
public enum RotationSpace {
  /** In the parent's frame, as a glTF node holds it. */
  RELATIVE,
  /** In model space. */
  ABSOLUTE,
  /** The rotation in model space that takes the bone from its bind pose to this one. */
  FROM_BIND;

  /** Expresses an absolute rotation in this space. All arguments must be unit quaternions. */
  public Quaterniond fromAbsolute(
      Quaterniondc absolute,
      Quaterniondc parentAbsolute,
      Quaterniondc bindAbsolute,
      Quaterniond dest) {
    return switch (this) {
      case RELATIVE -> dest.set(parentAbsolute).conjugate().mul(absolute);
      case ABSOLUTE -> dest.set(absolute);
      case FROM_BIND -> dest.set(bindAbsolute).conjugate().premul(absolute);
    };
  }
}
