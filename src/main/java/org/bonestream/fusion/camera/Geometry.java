package org.bonestream.fusion.camera;

import org.apache.commons.math3.geometry.euclidean.threed.Rotation;
import org.apache.commons.math3.geometry.euclidean.threed.RotationConvention;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.joml.Matrix3d;
import org.joml.Matrix3dc;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/**
 * Helpers for rotations and arrays of points. They use {@link StrictMath} and not JOML's
 * trigonometry, whose results differ between JVMs.
 */
public final class Geometry {
  private Geometry() {}

  /** New points that are all unknown. Throughout fusion, an unknown point is NaN. */
  public static Vector3d[] unknownPoints(int count) {
    Vector3d[] points = new Vector3d[count];
    for (int i = 0; i < count; i++) {
      points[i] = new Vector3d(Double.NaN);
    }
    return points;
  }

  public static Vector3d[] zeroVectors(int count) {
    Vector3d[] points = new Vector3d[count];
    for (int i = 0; i < count; i++) {
      points[i] = new Vector3d();
    }
    return points;
  }

  public static boolean isKnown(Vector3d point) {
    return !Double.isNaN(point.x);
  }

  /** The matrix of a Rodrigues vector: the rotation's axis, scaled by its angle in radians. */
  public static Matrix3d rotationMatrix(Vector3dc axisAngle) {
    double angle = axisAngle.length();
    double scale = angle == 0 ? 0 : StrictMath.sin(angle / 2) / angle;
    return new Matrix3d()
        .set(
            new Quaterniond(
                axisAngle.x() * scale,
                axisAngle.y() * scale,
                axisAngle.z() * scale,
                StrictMath.cos(angle / 2)));
  }

  /** The Rodrigues vector of a rotation; the inverse of {@link #rotationMatrix}. */
  static Vector3d rotationVector(Matrix3dc rotation) {
    Rotation axisAngle = new Rotation(rows(rotation), 1e-10);
    return new Vector3d(axisAngle.getAxis(RotationConvention.VECTOR_OPERATOR).toArray())
        .mul(axisAngle.getAngle());
  }

  public static Matrix3d fromRows(Vector3dc x, Vector3dc y, Vector3dc z) {
    return new Matrix3d(x, y, z).transpose();
  }

  /**
   * The rotation that is nearest to a finite matrix in the Frobenius norm. It solves the orthogonal
   * Procrustes problem by SVD (Schönemann 1966), with the sign correction that excludes a
   * reflection (Umeyama 1991).
   */
  public static Matrix3d nearestRotation(Matrix3dc matrix) {
    SingularValueDecomposition svd =
        new SingularValueDecomposition(new Array2DRowRealMatrix(rows(matrix), false));
    Matrix3d left = toMatrix3d(svd.getU());
    Matrix3d right = toMatrix3d(svd.getVT());
    return left.scale(1, 1, Math.signum(left.determinant() * right.determinant())).mul(right);
  }

  /**
   * The weight, from 0 to 1, of a residual under the Cauchy loss in iteratively reweighted least
   * squares (Holland and Welsch 1977).
   *
   * @param squaredResidual the square of the residual divided by the loss's scale; 1 gives half
   *     weight
   */
  public static double cauchyWeight(double squaredResidual) {
    return 1 / (1 + squaredResidual);
  }

  public static double square(double value) {
    return value * value;
  }

  private static Matrix3d toMatrix3d(RealMatrix matrix) {
    return fromRows(
        new Vector3d(matrix.getRow(0)),
        new Vector3d(matrix.getRow(1)),
        new Vector3d(matrix.getRow(2)));
  }

  private static double[][] rows(Matrix3dc m) {
    return new double[][] {
      {m.m00(), m.m10(), m.m20()}, {m.m01(), m.m11(), m.m21()}, {m.m02(), m.m12(), m.m22()}
    };
  }
}
