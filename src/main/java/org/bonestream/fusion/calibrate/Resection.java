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
 * Places one camera by joints whose places in the world are known.
 *
 * @param miss the median distance between its rays and those joints, in metres
 */
record Resection(Camera camera, double miss) {
  private static final int ROUNDS = 8;
  private static final int FEWEST_JOINTS = 8;
  private static final double GOOD_METRES = 0.02;
  private static final double ASIDE = Math.toRadians(60);
  private static final double DAMPING = 1;
  private static final double FIXED = 1e12;

  /** Keeps the camera's name and lens. Null if it saw too few of the joints. */
  static @Nullable Resection of(
      Camera camera, List<MultiViewFrame> moments, List<Vector3d[]> bodies) {
    List<Observation> frames = new ArrayList<>();
    List<Vector3d[]> seen = new ArrayList<>();
    for (int m = 0; m < moments.size(); m++) {
      Observation frame = moments.get(m).of(camera.name());
      if (frame != null
          && Observations.showsSomebody(frame)
          && Geometry.known(LandmarkTree.centre(bodies.get(m)))) {
        frames.add(frame);
        seen.add(bodies.get(m));
      }
    }
    Camera rough = rough(Camera.unplaced(camera.name(), camera.lens()), frames, seen);
    if (rough == null) {
      return null;
    }
    Resection best = refined(rough, frames, seen);
    if (best.miss() > GOOD_METRES) {
      // A flat pose, such as a T-pose, looks much the same from either side of straight ahead.
      Vector3d pivot = LandmarkTree.meanCentroid(seen);
      for (double angle : new double[] {-ASIDE, ASIDE}) {
        Matrix3d rotation = Geometry.rotation(new Vector3d(0, angle, 0)).mul(rough.rotation());
        Vector3d place = rotation.transformTranspose(rough.toOwn(pivot)).negate().add(pivot);
        Resection other =
            refined(new Camera(camera.name(), camera.lens(), rotation, place), frames, seen);
        best = other.miss() < best.miss() ? other : best;
      }
    }
    return Double.isFinite(best.miss()) ? best : null;
  }

  /** Takes the body to be small beside its distance, which makes the picture linear in it. */
  private static @Nullable Camera rough(
      Camera unplaced, List<Observation> frames, List<Vector3d[]> bodies) {
    Vector3d pivot = LandmarkTree.meanCentroid(bodies);
    SymmetricMatrix3 spread = new SymmetricMatrix3();
    Vector3d right = new Vector3d();
    Vector3d down = new Vector3d();
    Vector3d meanPoint = new Vector3d();
    Vector3d meanRay = new Vector3d();
    double total = 0;
    for (int m = 0; m < frames.size(); m++) {
      CameraRays view = new CameraRays(unplaced, frames.get(m), LandmarkTree.JOINTS);
      for (int joint : LandmarkTree.JOINTS) {
        Vector3d point = new Vector3d(bodies.get(m)[joint]).sub(pivot);
        if (view.sees(joint) && Geometry.known(point)) {
          double weight = 1 / view.variance(joint);
          Vector3d ray = new Vector3d(view.ray(joint)).div(view.ray(joint).z);
          spread.addAlong(point, weight);
          right.fma(weight * ray.x, point);
          down.fma(weight * ray.y, point);
          meanPoint.fma(weight, point);
          meanRay.fma(weight, ray);
          total += weight;
        }
      }
    }
    meanPoint.div(total);
    meanRay.div(total);
    spread.addAlong(meanPoint, -total).addEven(1e-3 * spread.trace()).invert();
    spread.times(right.fma(-total * meanRay.x, meanPoint), right);
    spread.times(down.fma(-total * meanRay.y, meanPoint), down);
    double depth = 2 / (right.length() + down.length());
    Vector3d forward = right.normalize().cross(down.normalize(), new Vector3d());
    if (!forward.isFinite() || !Double.isFinite(depth)) {
      return null;
    }
    Matrix3d rotation = Geometry.nearestRotation(Geometry.fromRows(right, down, forward));
    Vector3d centre = rotation.transformTranspose(meanRay.mul(-depth)).add(meanPoint).add(pivot);
    return new Camera(unplaced.name(), unplaced.lens(), rotation, centre);
  }

  private static Resection refined(
      Camera start, List<Observation> frames, List<Vector3d[]> bodies) {
    CameraParameters placement = new CameraParameters(start, LandmarkTree.meanCentroid(bodies));
    List<CameraRays> views =
        frames.stream().map(frame -> new CameraRays(start, frame, LandmarkTree.JOINTS)).toList();
    double[] distances = views.stream().mapToDouble(CameraRays::distance).toArray();
    for (int round = 0; round < ROUNDS; round++) {
      double[][] normal = new double[CameraParameters.PARAMETERS][CameraParameters.PARAMETERS];
      double[] force = new double[CameraParameters.PARAMETERS];
      for (int m = 0; m < views.size(); m++) {
        for (int joint : LandmarkTree.JOINTS) {
          double weight =
              placement.compare(views.get(m), distances[m], joint, bodies.get(m)[joint]);
          if (weight > 0) {
            placement.addTo(normal, force, 0, weight);
          }
        }
      }
      for (int i = 0; i < force.length; i++) {
        normal[i][i] += i == CameraParameters.ZOOM ? FIXED : DAMPING;
      }
      placement.move(CameraParameters.solve(normal, force), 0);
    }
    Camera placed = placement.camera().with(start.lens());
    Quantiles misses = new Quantiles();
    for (int m = 0; m < frames.size(); m++) {
      new CameraRays(placed, frames.get(m), LandmarkTree.JOINTS).addMisses(bodies.get(m), misses);
    }
    return new Resection(
        placed, misses.count() < FEWEST_JOINTS ? Double.POSITIVE_INFINITY : misses.median());
  }
}
