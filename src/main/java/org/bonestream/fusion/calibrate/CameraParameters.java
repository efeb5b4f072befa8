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
 * A camera while it is being moved to fit what it saw. It turns about the performer, and backs away
 * as it zooms in, because those are the changes that the pictures tell apart least.
 */
final class CameraParameters {
  /** Turn (3), shift (3), and the logarithm of the zoom. */
  static final int PARAMETERS = 7;

  static final int ZOOM = 6;

  /** The squared miss, in variances, at which a joint counts half. */
  private static final double OUTLIER_VARIANCES = 2;

  private static final double MIN_DEPTH_METERS = 0.2;
  private static final double MAX_STEP = 0.4;

  /** The linearised miss of the last {@link #linearize}: two rows, across and down the picture. */
  final double[] residual = new double[2];

  final double[][] cameraJacobian = new double[2][PARAMETERS];
  final Vector3d[] pointJacobian = Geometry.zeroVectors(2);

  private final Camera initial;
  private final Vector3d pivot;
  private final Matrix3d rotation;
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
   * Compares a point with a joint of a view, which must be by the camera that this started as.
   *
   * @param distance the view's {@link CameraRays#apparentDistance}, which turns angles into metres
   * @return the robust weight of {@link #residual}; 0 if there is nothing to compare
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

  /** Adds the last comparison to normal equations in which this camera's rows start {@code at}. */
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

  /** Solves equations of which the lower triangle is filled in; all zeros if they are singular. */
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
