package org.bonestream.export;

/** The axes of three Euler angles in the order of multiplication: XYZ is {@code Rx * Ry * Rz}. */
public enum RotationOrder {
  XYZ,
  XZY,
  YXZ,
  YZX,
  ZXY,
  ZYX;

  /** The axis of the first, second or third angle: 0 for x, 1 for y, 2 for z. */
  int axis(int index) {
    return name().charAt(index) - 'X';
  }
}
