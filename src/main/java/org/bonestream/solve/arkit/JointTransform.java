package org.bonestream.solve.arkit;

import org.bonestream.math.Vectors;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.jspecify.annotations.Nullable;

/**
 * One of ARKit's 4 by 4 matrices, decomposed into position (metres), rotation and uniform scale.
 */
record JointTransform(Vector3d position, Quaterniond rotation, double scale) {
  static final int MATRIX_SIZE = 16;

  /** A position farther from the origin than this is corrupt. */
  private static final double MAX_DISTANCE_METERS = 1e5;

  /**
   * Reads the matrix that starts at {@code at}.
   *
   * @return null if it has a NaN, is singular or is a reflection
   */
  static @Nullable JointTransform of(float[] matrices, int at, boolean rowMajor) {
    Vector3d x = column(matrices, at, 0, rowMajor);
    Vector3d y = column(matrices, at, 1, rowMajor);
    Vector3d position = column(matrices, at, 3, rowMajor);
    double scale = x.length();
    double determinant = x.cross(y, new Vector3d()).dot(column(matrices, at, 2, rowMajor));
    if (!(determinant > 1e-9 && determinant < 1e9 && position.length() < MAX_DISTANCE_METERS)) {
      return null;
    }
    x.div(scale);
    Quaterniond rotation =
        Vectors.rotationFromAxes(x, Vectors.orthonormalize(y, x), new Quaterniond());
    return new JointTransform(position, rotation, scale);
  }

  /**
   * Whether the matrices are row-major, by a vote on where their translations are. ARKit's own are
   * column-major.
   */
  static boolean areRowMajor(float[] matrices) {
    int votes = 0;
    for (int at = 0; at < matrices.length; at += MATRIX_SIZE) {
      float asRows =
          Math.abs(matrices[at + 3]) + Math.abs(matrices[at + 7]) + Math.abs(matrices[at + 11]);
      float asColumns =
          Math.abs(matrices[at + 12]) + Math.abs(matrices[at + 13]) + Math.abs(matrices[at + 14]);
      votes += asRows > asColumns ? 1 : asRows < asColumns ? -1 : 0;
    }
    return votes > 0;
  }

  /** Transforms a point from this transform's local space to its parent space. */
  Vector3d transformPoint(Vector3d point) {
    return rotation.transformUnit(point, new Vector3d()).mul(scale).add(position);
  }

  private static Vector3d column(float[] matrices, int at, int column, boolean rowMajor) {
    int first = at + (rowMajor ? column : 4 * column);
    int step = rowMajor ? 4 : 1;
    return new Vector3d(matrices[first], matrices[first + step], matrices[first + 2 * step]);
  }
}
