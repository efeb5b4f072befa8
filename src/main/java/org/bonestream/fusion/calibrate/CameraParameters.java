package org.bonestream.fusion.calibrate;

import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.NonPositiveDefiniteMatrixException;
import org.bonestream.fusion.camera.Camera;
import org.bonestream.fusion.camera.Geometry;
import org.bonestream.fusion.triangulate.CameraRays;
import org.joml.Matrix3d;
import org.joml.Vector3d;

/**
 * A camera's pose and focal length while they are being optimised, with the Jacobians of its
 * reprojection error. It rotates about a pivot at the performer, and backs away as it zooms in.
 * This parametrisation is our own: it gives each change that the images constrain least a parameter
 * of its own.
 */
final class CameraParameters {
  /** Three for a rotation vector, three for a translation, and one for the zoom's logarithm. */
  static final int PARAMETERS = 7;

  /** The index of the zoom's logarithm. The zoom is the factor on the initial focal length. */
  static final int ZOOM = 6;

  /** The squared residual, in variances, at which a joint has half its weight. */
  private static final double OUTLIER_VARIANCES = 2;

  /** A point that is nearer to the camera than this, or behind it, is ignored. */
  private static final double MIN_DEPTH_METERS = 0.2;

  /**
   * The limit on one step's rotation in radians, change of log zoom, and relative change of depth.
   */
  private static final double MAX_STEP = 0.4;

  /**
   * The reprojection error of the last {@link #linearize}, along the image's x and y, in metres at
   * the performer.
   */
  final double[] residual = new double[2];

  /** The derivatives of the two residuals by the camera's parameters. */
  final double[][] cameraJacobian = new double[2][PARAMETERS];

  /** The derivatives of the two residuals by the point's position in world space. */
  final Vector3d[] pointJacobian = Geometry.zeroVectors(2);

  private final Camera initial;
  private final Vector3d pivot;
  private final Matrix3d rotation;

  /** The pivot's position in camera space. */
  private final Vector3d translation;

  private final Vector3d rotated = new Vector3d();
  private final Vector3d observedRay = new Vector3d();
  private final Vector3d jacobianRow = new Vector3d();
  private double logZoom;
  private double zoom = 1;

  CameraParameters(Camera initial, Vector3d pivot) {
    this.initial = initial;
    this.pivot = pivot;
    rotation = new Matrix3d(initial.rotation());
    translation = initial.toCameraSpace(pivot);
  }

  double logZoom() {
    return logZoom;
  }

  Camera camera() {
    Vector3d centre = rotation.transformTranspose(translation, new Vector3d()).negate().add(pivot);
    return new Camera(initial.name(), initial.lens().zoomed(zoom), new Matrix3d(rotation), centre);
  }

  /**
   * Computes the {@link #residual} and the Jacobians of a point in world space against a joint of a
   * view. The view must have been made with the initial camera.
   *
   * @param distance the view's {@link CameraRays#apparentDistance}, which turns angles into metres
   * @return the Cauchy weight divided by the variance; 0 if there is nothing to compare
   */
  double linearize(CameraRays view, double distance, int joint, Vector3d point) {
    rotation.transform(point.sub(pivot, rotated));
    double depth = rotated.z + translation.z;
    if (!view.sees(joint) || !(depth > MIN_DEPTH_METERS) || !(distance > 0)) {
      return 0;
    }
    initial.rotation().transform(view.ray(joint), observedRay);
    double scale = distance * zoom / depth;
    for (int axis = 0; axis < 2; axis++) {
      double lateral = rotated.get(axis) + translation.get(axis);
      residual[axis] = scale * lateral - distance * observedRay.get(axis) / observedRay.z;
      jacobianRow.zero().setComponent(axis, scale).z = -scale * lateral / depth;
      rotation.transformTranspose(jacobianRow, pointJacobian[axis]);
      double[] derivatives = cameraJacobian[axis];
      derivatives[0] = rotated.y * jacobianRow.z - rotated.z * jacobianRow.y;
      derivatives[1] = rotated.z * jacobianRow.x - rotated.x * jacobianRow.z;
      derivatives[2] = rotated.x * jacobianRow.y - rotated.y * jacobianRow.x;
      derivatives[3] = jacobianRow.x;
      derivatives[4] = jacobianRow.y;
      derivatives[5] = jacobianRow.z;
      derivatives[ZOOM] = scale * lateral + jacobianRow.z * translation.z;
    }
    double variance = view.variance(joint);
    return 1
        / (variance + (residual[0] * residual[0] + residual[1] * residual[1]) / OUTLIER_VARIANCES);
  }

  /** Adds the last linearisation to the lower triangle of the normal equations. */
  void addTo(double[][] normal, double[] rhs, int firstRow, double weight) {
    for (int axis = 0; axis < 2; axis++) {
      double[] derivatives = cameraJacobian[axis];
      for (int i = 0; i < PARAMETERS; i++) {
        double weighted = weight * derivatives[i];
        rhs[firstRow + i] -= weighted * residual[axis];
        for (int j = 0; j <= i; j++) {
          normal[firstRow + i][firstRow + j] += weighted * derivatives[j];
        }
      }
    }
  }

  /** Applies this camera's part of a step, shortened to {@link #MAX_STEP} if need be. */
  void applyStep(double[] step, int firstRow) {
    Vector3d rotationStep = new Vector3d(step[firstRow], step[firstRow + 1], step[firstRow + 2]);
    double largest = Math.max(rotationStep.length(), Math.abs(step[firstRow + ZOOM]));
    largest = Math.max(largest, Math.abs(step[firstRow + 5] / translation.z));
    double fraction = Math.min(1, MAX_STEP / largest);
    Geometry.rotationMatrix(rotationStep.mul(fraction)).mul(rotation, rotation);
    translation.add(
        fraction * step[firstRow + 3],
        fraction * step[firstRow + 4],
        fraction * step[firstRow + 5]);
    translation.z *= StrictMath.exp(fraction * step[firstRow + ZOOM]);
    logZoom += fraction * step[firstRow + ZOOM];
    zoom = StrictMath.exp(logZoom);
  }

  /**
   * Solves normal equations, given as their lower triangle, by Cholesky decomposition. The result
   * is all zeros if they are singular.
   */
  static double[] solve(double[][] normal, double[] rhs) {
    for (int i = 0; i < rhs.length; i++) {
      for (int j = 0; j < i; j++) {
        normal[j][i] = normal[i][j];
      }
    }
    try {
      return new CholeskyDecomposition(new Array2DRowRealMatrix(normal, false))
          .getSolver()
          .solve(new ArrayRealVector(rhs, false))
          .toArray();
    } catch (NonPositiveDefiniteMatrixException e) {
      return new double[rhs.length];
    }
  }
}
