package org.bonestream.fusion.triangulate;

import java.util.List;
import org.bonestream.capture.Landmark;
import org.bonestream.fusion.camera.Geometry;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.SymmetricMatrix3;
import org.joml.Vector3d;

/**
 * Triangulates each landmark on its own, as the point with the least weighted squared distance to
 * its rays. That is the midpoint method (Hartley and Sturm 1997), extended to any number of views.
 */
public final class Triangulation {
  /**
   * For each iteration, the residual in standard deviations at which a ray has half its weight. It
   * shrinks gradually, so that outliers lose their weight before the inliers are judged.
   */
  private static final double[] CAUCHY_SCALES = {Double.POSITIVE_INFINITY, 4, 2, 1.5};

  /**
   * The least determinant of the normal matrix, relative to its trace cubed. Below it, the rays are
   * within a degree or two of parallel, and the point is left unknown.
   */
  private static final double MIN_RELATIVE_DETERMINANT = 3e-5;

  private Triangulation() {}

  /** Triangulates with Cauchy weights, which discount outlier rays. The world must be in metres. */
  static Vector3d[] robust(List<CameraRays> views, int[] landmarks) {
    return solve(views, landmarks, CAUCHY_SCALES.length);
  }

  /** Triangulates the main joints with no robust weights, so the world may have any unit. */
  public static Vector3d[] leastSquares(List<CameraRays> views) {
    return solve(views, LandmarkTree.JOINTS, 1);
  }

  private static Vector3d[] solve(List<CameraRays> views, int[] landmarks, int iterations) {
    Vector3d[] body = Geometry.unknownPoints(Landmark.COUNT);
    SymmetricMatrix3 hessian = new SymmetricMatrix3();
    Vector3d rhs = new Vector3d();
    Vector3d scratch = new Vector3d();
    for (int i : landmarks) {
      for (int iteration = 0; iteration < iterations; iteration++) {
        hessian.clear();
        rhs.zero();
        int rays = 0;
        for (CameraRays view : views) {
          if (view.sees(i)) {
            double weight = 1 / view.variance(i);
            if (iteration > 0) {
              double squaredResidual = view.residual(i, body[i], scratch).lengthSquared();
              weight *=
                  Geometry.cauchyWeight(
                      weight * squaredResidual / Geometry.square(CAUCHY_SCALES[iteration]));
            }
            Vector3d center = view.camera().center();
            Vector3d ray = view.ray(i);
            hessian.addPerpendicular(ray, weight);
            rhs.fma(weight, center).fma(-weight * center.dot(ray), ray);
            rays++;
          }
        }
        double trace = hessian.trace();
        if (!(hessian.determinant() > MIN_RELATIVE_DETERMINANT * trace * trace * trace)) {
          break;
        }
        hessian.invert().times(rhs, body[i]);
        if (rays == 2) {
          break;
        }
      }
    }
    return body;
  }
}
