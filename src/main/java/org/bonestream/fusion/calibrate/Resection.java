package org.bonestream.fusion.calibrate;

import java.util.ArrayList;
import java.util.List;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.camera.Camera;
import org.bonestream.fusion.camera.Geometry;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.MultiViewFrame;
import org.bonestream.fusion.camera.Observations;
import org.bonestream.fusion.camera.Quantiles;
import org.bonestream.fusion.camera.SymmetricMatrix3;
import org.bonestream.fusion.triangulate.CameraRays;
import org.joml.Matrix3d;
import org.joml.Vector3d;
import org.jspecify.annotations.Nullable;

/**
 * Finds one camera's pose from joints whose positions in world space are known, which is the
 * perspective-n-point problem. A scaled orthographic estimate, as in the POS step of DeMenthon and
 * Davis (1995), is refined by Gauss-Newton with Cauchy weights.
 *
 * @param residual the median distance between the camera's rays and those joints, in metres
 */
record Resection(Camera camera, double residual) {
  private static final int ITERATIONS = 8;
  private static final int MIN_JOINTS = 8;

  /** A pose with a larger residual may be a local minimum, so two more starts are tried. */
  private static final double GOOD_RESIDUAL_METERS = 0.02;

  /** How far those starts are rotated about the performer, to either side. */
  private static final double RESTART_YAW_RADIANS = Math.toRadians(60);

  /** The Levenberg damping that is added to the diagonal for each parameter of the pose. */
  private static final double DAMPING = 1;

  /** A diagonal entry so large that it holds the focal length fixed. */
  private static final double FIXED_PARAMETER_WEIGHT = 1e12;

  /**
   * Resects a camera, and keeps its name and lens. It returns null if the camera saw too few
   * joints.
   *
   * @param bodies the known joints in each of the frames, in metres
   */
  static @Nullable Resection of(
      Camera camera, List<MultiViewFrame> frames, List<Vector3d[]> bodies) {
    List<Observation> observations = new ArrayList<>();
    List<Vector3d[]> seenBodies = new ArrayList<>();
    for (int m = 0; m < frames.size(); m++) {
      Observation observation = frames.get(m).observation(camera.name());
      if (observation != null
          && Observations.showsPerson(observation)
          && Geometry.isKnown(LandmarkTree.centroid(bodies.get(m)))) {
        observations.add(observation);
        seenBodies.add(bodies.get(m));
      }
    }
    Camera initial =
        weakPerspectivePose(
            Camera.atOrigin(camera.name(), camera.lens()), observations, seenBodies);
    if (initial == null) {
      return null;
    }
    Resection best = refined(initial, observations, seenBodies);
    if (best.residual() > GOOD_RESIDUAL_METERS) {
      // A nearly planar body, such as a T-pose, looks much the same from left and right of its
      // front.
      Vector3d pivot = LandmarkTree.meanCentroid(seenBodies);
      for (double angle : new double[] {-RESTART_YAW_RADIANS, RESTART_YAW_RADIANS}) {
        Matrix3d rotation =
            Geometry.rotationMatrix(new Vector3d(0, angle, 0)).mul(initial.rotation());
        Vector3d position =
            rotation.transformTranspose(initial.toCameraSpace(pivot)).negate().add(pivot);
        Resection other =
            refined(
                new Camera(camera.name(), camera.lens(), rotation, position),
                observations,
                seenBodies);
        best = other.residual() < best.residual() ? other : best;
      }
    }
    return Double.isFinite(best.residual()) ? best : null;
  }

  /**
   * Assumes that the body is small compared with its distance, which makes the projection linear.
   * It returns null if the joints do not determine a pose.
   */
  private static @Nullable Camera weakPerspectivePose(
      Camera atOrigin, List<Observation> observations, List<Vector3d[]> bodies) {
    Vector3d pivot = LandmarkTree.meanCentroid(bodies);
    SymmetricMatrix3 scatter = new SymmetricMatrix3();
    Vector3d right = new Vector3d();
    Vector3d down = new Vector3d();
    Vector3d meanPoint = new Vector3d();
    Vector3d meanRay = new Vector3d();
    double weightSum = 0;
    for (int m = 0; m < observations.size(); m++) {
      CameraRays view = new CameraRays(atOrigin, observations.get(m), LandmarkTree.JOINTS);
      for (int joint : LandmarkTree.JOINTS) {
        Vector3d point = new Vector3d(bodies.get(m)[joint]).sub(pivot);
        if (view.sees(joint) && Geometry.isKnown(point)) {
          double weight = 1 / view.variance(joint);
          Vector3d ray = new Vector3d(view.ray(joint)).div(view.ray(joint).z);
          scatter.addOuterProduct(point, weight);
          right.fma(weight * ray.x, point);
          down.fma(weight * ray.y, point);
          meanPoint.fma(weight, point);
          meanRay.fma(weight, ray);
          weightSum += weight;
        }
      }
    }
    meanPoint.div(weightSum);
    meanRay.div(weightSum);
    scatter.addOuterProduct(meanPoint, -weightSum).addIdentity(1e-3 * scatter.trace()).invert();
    scatter.times(right.fma(-weightSum * meanRay.x, meanPoint), right);
    scatter.times(down.fma(-weightSum * meanRay.y, meanPoint), down);
    double depth = 2 / (right.length() + down.length());
    Vector3d forward = right.normalize().cross(down.normalize(), new Vector3d());
    if (!forward.isFinite() || !Double.isFinite(depth)) {
      return null;
    }
    Matrix3d rotation = Geometry.nearestRotation(Geometry.fromRows(right, down, forward));
    Vector3d center = rotation.transformTranspose(meanRay.mul(-depth)).add(meanPoint).add(pivot);
    return new Camera(atOrigin.name(), atOrigin.lens(), rotation, center);
  }

  private static Resection refined(
      Camera start, List<Observation> observations, List<Vector3d[]> bodies) {
    CameraParameters parameters = new CameraParameters(start, LandmarkTree.meanCentroid(bodies));
    List<CameraRays> views =
        observations.stream()
            .map(observation -> new CameraRays(start, observation, LandmarkTree.JOINTS))
            .toList();
    double[] distances = views.stream().mapToDouble(CameraRays::apparentDistance).toArray();
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
      double[][] normal = new double[CameraParameters.PARAMETERS][CameraParameters.PARAMETERS];
      double[] rhs = new double[CameraParameters.PARAMETERS];
      for (int m = 0; m < views.size(); m++) {
        for (int joint : LandmarkTree.JOINTS) {
          double weight =
              parameters.linearize(views.get(m), distances[m], joint, bodies.get(m)[joint]);
          if (weight > 0) {
            parameters.addTo(normal, rhs, 0, weight);
          }
        }
      }
      for (int i = 0; i < rhs.length; i++) {
        normal[i][i] += i == CameraParameters.ZOOM ? FIXED_PARAMETER_WEIGHT : DAMPING;
      }
      parameters.applyStep(CameraParameters.solve(normal, rhs), 0);
    }
    Camera fitted = parameters.camera().withLens(start.lens());
    Quantiles residuals = new Quantiles();
    for (int m = 0; m < observations.size(); m++) {
      new CameraRays(fitted, observations.get(m), LandmarkTree.JOINTS)
          .addResiduals(bodies.get(m), residuals);
    }
    return new Resection(
        fitted, residuals.count() < MIN_JOINTS ? Double.POSITIVE_INFINITY : residuals.median());
  }
}
