package org.bonestream.fusion.triangulate;

import java.util.List;
import org.bonestream.capture.Landmark;
import org.bonestream.fusion.camera.Geometry;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.SymmetricMatrix3;
import org.joml.Vector3d;

/** Finds each landmark on its own, as the point nearest to its rays. */
public final class Triangulation {
  /**
   * The miss, in standard deviations, at which a ray counts half. It narrows from round to round,
   * so that wrong rays lose their hold before the right ones are judged.
   */
  private static final double[] SCALES = {Double.POSITIVE_INFINITY, 4, 2, 1.5};

  /** Rays within about two degrees of one line do not cross at any clear point. */
  private static final double PARALLEL = 3e-5;

  private Triangulation() {}

  /** Discounts rays that disagree with the rest. The world must be in metres. */
  static Vector3d[] robust(List<CameraRays> views, int[] landmarks) {
    return solve(views, landmarks, SCALES.length);
  }

  /** The joints by least squares, in a world of any unit. */
  public static Vector3d[] plain(List<CameraRays> views) {
    return solve(views, LandmarkTree.JOINTS, 1);
  }

  private static Vector3d[] solve(List<CameraRays> views, int[] landmarks, int rounds) {
    Vector3d[] body = Geometry.unknown(Landmark.COUNT);
    SymmetricMatrix3 stiffness = new SymmetricMatrix3();
    Vector3d pull = new Vector3d();
    Vector3d scratch = new Vector3d();
    for (int i : landmarks) {
      for (int round = 0; round < rounds; round++) {
        stiffness.clear();
        pull.zero();
        int rays = 0;
        for (CameraRays view : views) {
          if (view.sees(i)) {
            double weight = 1 / view.variance(i);
            if (round > 0) {
              double miss = view.miss(i, body[i], scratch).lengthSquared();
              weight *= Geometry.trust(weight * miss / Geometry.square(SCALES[round]));
            }
            Vector3d centre = view.camera().centre();
            Vector3d ray = view.ray(i);
            stiffness.addAcross(ray, weight);
            pull.fma(weight, centre).fma(-weight * centre.dot(ray), ray);
            rays++;
          }
        }
        double trace = stiffness.trace();
        if (!(stiffness.determinant() > PARALLEL * trace * trace * trace)) {
          break;
        }
        stiffness.invert().times(pull, body[i]);
        if (rays == 2) {
          break;
        }
      }
    }
    return body;
  }
}
