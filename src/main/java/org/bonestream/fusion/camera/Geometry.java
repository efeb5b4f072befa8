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

/** Rotations and sets of points. It avoids JOML's trigonometry, which differs between JVMs. */
public final class Geometry {
  private Geometry() {}

  /** Points that are all unknown, which is NaN throughout this package. */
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

  /** From Rodrigues' form: the axis, as long as the angle in radians. */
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

  /** The inverse of {@link #rotationMatrix}. */
  static Vector3d rotationVector(Matrix3dc rotation) {
    Rotation axisAngle = new Rotation(rows(rotation), 1e-10);
    return new Vector3d(axisAngle.getAxis(RotationConvention.VECTOR_OPERATOR).toArray())
        .mul(axisAngle.getAngle());
  }

  public static Matrix3d fromRows(Vector3dc x, Vector3dc y, Vector3dc z) {
    return new Matrix3d(x, y, z).transpose();
  }

  /** The rotation that is nearest to a finite matrix. */
  public static Matrix3d nearestRotation(Matrix3dc matrix) {
    SingularValueDecomposition svd =
        new SingularValueDecomposition(new Array2DRowRealMatrix(rows(matrix), false));
    Matrix3d left = toMatrix3d(svd.getU());
    Matrix3d right = toMatrix3d(svd.getVT());
    return left.scale(1, 1, Math.signum(left.determinant() * right.determinant())).mul(right);
  }

  /** The weight that Cauchy's loss leaves to an error, given as a squared multiple of its scale. */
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
