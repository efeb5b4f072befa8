package org.bonestream.solve.arkit;

import org.bonestream.math.Vectors;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.jspecify.annotations.Nullable;

/** What one of ARKit's matrices says, with its scale set apart. */
record JointTransform(Vector3d position, Quaterniond rotation, double scale) {
  static final int NUMBERS = 16;

  /** Anything farther off, in metres, is a fault and not a body. */
  private static final double FARTHEST = 1e5;

  /**
   * Reads the matrix that starts at {@code at}.
   *
   * @param byRows whether it is row-major
   * @return null if it has a NaN, is collapsed or mirrors
   */
  static @Nullable JointTransform of(float[] matrices, int at, boolean byRows) {
    Vector3d x = column(matrices, at, 0, byRows);
    Vector3d y = column(matrices, at, 1, byRows);
    Vector3d position = column(matrices, at, 3, byRows);
    double scale = x.length();
    double volume = x.cross(y, new Vector3d()).dot(column(matrices, at, 2, byRows));
    if (!(volume > 1e-9 && volume < 1e9 && position.length() < FARTHEST)) {
      return null;
    }
    x.div(scale);
    Quaterniond rotation = Vectors.rotation(x, Vectors.across(y, x), new Quaterniond());
    return new JointTransform(position, rotation, scale);
  }

  /** Whether the translations stand in the last row of what ARKit would call the matrices. */
  static boolean areByRows(float[] matrices) {
    int votes = 0;
    for (int at = 0; at < matrices.length; at += NUMBERS) {
      float asRows =
          Math.abs(matrices[at + 3]) + Math.abs(matrices[at + 7]) + Math.abs(matrices[at + 11]);
      float asColumns =
          Math.abs(matrices[at + 12]) + Math.abs(matrices[at + 13]) + Math.abs(matrices[at + 14]);
      votes += asRows > asColumns ? 1 : asRows < asColumns ? -1 : 0;
    }
    return votes > 0;
  }

  /** A point of this placement's own space, in the space around it. */
  Vector3d place(Vector3d point) {
    return rotation.transformUnit(point, new Vector3d()).mul(scale).add(position);
  }

  private static Vector3d column(float[] matrices, int at, int column, boolean byRows) {
    int first = at + (byRows ? column : 4 * column);
    int step = byRows ? 4 : 1;
    return new Vector3d(matrices[first], matrices[first + step], matrices[first + 2 * step]);
  }
}
