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
  private static final double OUTLIER = 2;

  private static final double NEAREST_METRES = 0.2;
  private static final double LARGEST_TURN = 0.4;

  /** The linearised miss of the last {@link #compare}: two rows, across and down the picture. */
  final double[] miss = new double[2];

  final double[][] byCamera = new double[2][PARAMETERS];
  final Vector3d[] byPoint = Geometry.zeros(2);

  private final Camera start;
  private final Vector3d pivot;
  private final Matrix3d rotation;
  private final Vector3d shift;
  private final Vector3d turned = new Vector3d();
  private final Vector3d seen = new Vector3d();
  private final Vector3d row = new Vector3d();
  private double logZoom;
  private double zoom = 1;

  CameraParameters(Camera start, Vector3d pivot) {
    this.start = start;
    this.pivot = pivot;
    rotation = new Matrix3d(start.rotation());
    shift = start.toOwn(pivot);
  }

  double logZoom() {
    return logZoom;
  }

  Camera camera() {
    Vector3d centre = rotation.transformTranspose(shift, new Vector3d()).negate().add(pivot);
    return new Camera(start.name(), start.lens().zoomed(zoom), new Matrix3d(rotation), centre);
  }

  /**
   * Compares a point with a joint of a view, which must be by the camera that this started as.
   *
   * @param distance the view's {@link CameraRays#distance}, which turns angles into metres
   * @return the robust weight of {@link #miss}; 0 if there is nothing to compare
   */
  double compare(CameraRays view, double distance, int joint, Vector3d point) {
    rotation.transform(point.sub(pivot, turned));
    double depth = turned.z + shift.z;
    if (!view.sees(joint) || !(depth > NEAREST_METRES) || !(distance > 0)) {
      return 0;
    }
    start.rotation().transform(view.ray(joint), seen);
    double scale = distance * zoom / depth;
    for (int axis = 0; axis < 2; axis++) {
      double across = turned.get(axis) + shift.get(axis);
      miss[axis] = scale * across - distance * seen.get(axis) / seen.z;
      row.zero().setComponent(axis, scale).z = -scale * across / depth;
      rotation.transformTranspose(row, byPoint[axis]);
      double[] slopes = byCamera[axis];
      slopes[0] = turned.y * row.z - turned.z * row.y;
      slopes[1] = turned.z * row.x - turned.x * row.z;
      slopes[2] = turned.x * row.y - turned.y * row.x;
      slopes[3] = row.x;
      slopes[4] = row.y;
      slopes[5] = row.z;
      slopes[ZOOM] = scale * across + row.z * shift.z;
    }
    double variance = view.variance(joint);
    return 1 / (variance + (miss[0] * miss[0] + miss[1] * miss[1]) / OUTLIER);
  }

  /** Adds the last comparison to normal equations in which this camera's rows start {@code at}. */
  void addTo(double[][] normal, double[] force, int at, double weight) {
    for (int axis = 0; axis < 2; axis++) {
      double[] slopes = byCamera[axis];
      for (int i = 0; i < PARAMETERS; i++) {
        double weighted = weight * slopes[i];
        force[at + i] -= weighted * miss[axis];
        for (int j = 0; j <= i; j++) {
          normal[at + i][at + j] += weighted * slopes[j];
        }
      }
    }
  }

  void move(double[] step, int at) {
    Vector3d turn = new Vector3d(step[at], step[at + 1], step[at + 2]);
    double largest = Math.max(turn.length(), Math.abs(step[at + ZOOM]));
    largest = Math.max(largest, Math.abs(step[at + 5] / shift.z));
    double share = Math.min(1, LARGEST_TURN / largest);
    Geometry.rotation(turn.mul(share)).mul(rotation, rotation);
    shift.add(share * step[at + 3], share * step[at + 4], share * step[at + 5]);
    shift.z *= StrictMath.exp(share * step[at + ZOOM]);
    logZoom += share * step[at + ZOOM];
    zoom = StrictMath.exp(logZoom);
  }

  /** Solves equations of which the lower triangle is filled in; all zeros if they are singular. */
  static double[] solve(double[][] normal, double[] force) {
    for (int i = 0; i < force.length; i++) {
      for (int j = 0; j < i; j++) {
        normal[j][i] = normal[i][j];
      }
    }
    try {
      return new CholeskyDecomposition(new Array2DRowRealMatrix(normal, false))
          .getSolver()
          .solve(new ArrayRealVector(force, false))
          .toArray();
    } catch (NonPositiveDefiniteMatrixException e) {
      return new double[force.length];
    }
  }
}
