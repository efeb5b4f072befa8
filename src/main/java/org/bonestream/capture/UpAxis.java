package org.bonestream.capture;

import org.joml.Matrix3d;
import org.joml.Vector3d;
import org.jspecify.annotations.Nullable;

/** The axis of the source that points up. */
public enum UpAxis {
  MINUS_Y("-y"),
  Y("y"),
  Z("z"),
  MINUS_Z("-z"),
  X("x"),
  MINUS_X("-x");

  public final String label;

  UpAxis(String label) {
    this.label = label;
  }

  public static @Nullable UpAxis named(String label) {
    for (UpAxis axis : values()) {
      if (axis.label.equals(label)) {
        return axis;
      }
    }
    return null;
  }

  /** The axis that is nearest to a direction in the source's coordinates. */
  public static UpAxis nearest(Vector3d direction) {
    UpAxis best = MINUS_Y;
    for (UpAxis axis : values()) {
      if (axis.component(direction) > best.component(direction)) {
        best = axis;
      }
    }
    return best;
  }

  double component(Vector3d direction) {
    return toModel().transform(direction, new Vector3d()).y;
  }

  /**
   * The rotation that takes this axis to +Y, and leaves x unchanged where it can. JOML's
   * constructor takes the elements column by column.
   */
  public Matrix3d toModel() {
    return switch (this) {
      case MINUS_Y -> new Matrix3d(1, 0, 0, 0, -1, 0, 0, 0, -1);
      case Y -> new Matrix3d();
      case Z -> new Matrix3d(1, 0, 0, 0, 0, -1, 0, 1, 0);
      case MINUS_Z -> new Matrix3d(1, 0, 0, 0, 0, 1, 0, -1, 0);
      case X -> new Matrix3d(0, 1, 0, 1, 0, 0, 0, 0, -1);
      case MINUS_X -> new Matrix3d(0, -1, 0, -1, 0, 0, 0, 0, -1);
    };
  }
}
