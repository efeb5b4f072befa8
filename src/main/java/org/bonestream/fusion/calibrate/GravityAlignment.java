package org.bonestream.fusion.calibrate;

import static org.bonestream.fusion.camera.Geometry.isKnown;
import static org.bonestream.fusion.camera.Geometry.square;

import java.util.ArrayList;
import java.util.List;
import org.bonestream.capture.Landmark;
import org.bonestream.fusion.camera.Camera;
import org.bonestream.fusion.camera.Geometry;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.Quantiles;
import org.bonestream.fusion.camera.SymmetricMatrix3;
import org.bonestream.fusion.triangulate.CameraRig;
import org.joml.Matrix3d;
import org.joml.Vector3d;
import org.jspecify.annotations.Nullable;

/**
 * Estimates the up direction of a rig that is in metres, and rotates its world so that up is +Y.
 * The method is our own heuristic, and weighs three cues: cameras have little roll, people balance
 * over their feet, and the floor is flat.
 */
final class GravityAlignment {
  /** The standard deviation of a camera's roll. */
  private static final double ROLL_SIGMA_RADIANS = Math.toRadians(2);

  /** The standard deviation of a standing person's mean lean. */
  private static final double LEAN_SIGMA_RADIANS = Math.toRadians(3);

  /** The standard deviation of the lower ankle's height above the floor. */
  private static final double ANKLE_SIGMA_METERS = 0.03;

  /** The ankles of all frames together count as at most this many independent measurements. */
  private static final double INDEPENDENT_FOOTFALLS = 6;

  /** The height of a planted foot's ankle above the floor. */
  private static final double ANKLE_HEIGHT_METERS = 0.09;

  /** If the mean of the cameras' up vectors is at least this long, they were all held upright. */
  private static final double MIN_UPRIGHT_AGREEMENT = 0.7;

  /** How closely a world axis must point up if the floor is at its zero, or no feet are seen. */
  private static final double LOOSE_COSINE = StrictMath.cos(Math.toRadians(25));

  /** How closely a world axis must point up otherwise. */
  private static final double STRICT_COSINE = StrictMath.cos(Math.toRadians(5));

  /** A camera or the floor within this distance of the origin counts as being at it. */
  private static final double ORIGIN_TOLERANCE_METERS = 0.3;

  private static final int ITERATIONS = 8;

  private final CameraRig rig;
  private final List<Vector3d[]> bodies;
  private final Vector3d up;

  GravityAlignment(CameraRig rig, List<Vector3d[]> triangulated) {
    this.rig = rig;
    bodies = triangulated.stream().filter(body -> isKnown(LandmarkTree.centroid(body))).toList();
    up = findUp();
  }

  /**
   * If one of the world's axes points up, the rig rotated about X (about Z, if X is that axis) so
   * that it becomes +Y, with the origin kept. Otherwise null.
   */
  @Nullable CameraRig axisAligned() {
    int index = up.absolute(new Vector3d()).maxComponent();
    Vector3d axis = new Vector3d().setComponent(index, Math.signum(up.get(index)));
    // A world whose origin is one of the cameras merely has that camera's tilt.
    boolean onCamera =
        rig.cameras().stream()
            .anyMatch(camera -> camera.center().length() < ORIGIN_TOLERANCE_METERS);
    boolean onFloor = Math.abs(floorHeight(axis)) < ORIGIN_TOLERANCE_METERS;
    if (onCamera || axis.dot(up) < (onFloor || !seesFeet() ? LOOSE_COSINE : STRICT_COSINE)) {
      return null;
    }
    Vector3d x = index == 0 ? new Vector3d(0, -axis.x, 0) : new Vector3d(1, 0, 0);
    Matrix3d rotation = Geometry.fromRows(x, axis, x.cross(axis, new Vector3d()));
    return rig.map(camera -> camera.transformed(rotation, new Vector3d(), 1));
  }

  /**
   * The rig in a level world whose origin is on the floor where the performer starts, and in which
   * the first camera looks along -Z.
   */
  CameraRig leveled() {
    Camera first = rig.cameras().get(0);
    // For a camera that looks straight down, the top of the image gives the heading.
    Vector3d back = first.forward().negate();
    if (Math.abs(back.dot(up)) > LOOSE_COSINE) {
      back = first.up().negate();
    }
    Vector3d x = up.cross(back, new Vector3d()).normalize();
    Matrix3d rotation = Geometry.fromRows(x, up, x.cross(up, new Vector3d()));
    Vector3d origin = new Vector3d();
    if (!bodies.isEmpty()) {
      Vector3d hips = LandmarkTree.midpoint(bodies.get(0), Landmark.LEFT_HIP);
      origin.set(isKnown(hips) ? hips : LandmarkTree.centroid(bodies.get(0)));
      origin.fma(floorHeight(up) - origin.dot(up), up);
    }
    return rig.map(camera -> camera.transformed(rotation, origin, 1));
  }

  /**
   * The unit vector that best fits the three cues, by reweighted inverse iteration for the smallest
   * eigenvector of their cost matrix.
   */
  private Vector3d findUp() {
    Vector3d estimate = new Vector3d();
    rig.cameras().forEach(camera -> estimate.fma(1.0 / rig.size(), camera.up()));
    List<Vector3d> stances = new ArrayList<>();
    Vector3d stanceSum = new Vector3d();
    for (Vector3d[] body : bodies) {
      Vector3d feet = LandmarkTree.midpoint(body, Landmark.LEFT_ANKLE);
      Vector3d hips = LandmarkTree.midpoint(body, Landmark.LEFT_HIP);
      Vector3d stance = LandmarkTree.midpoint(body, Landmark.LEFT_SHOULDER).lerp(hips, 0.6);
      if (isKnown(stance.sub(isKnown(feet) ? feet : hips).normalize())) {
        stances.add(stance);
        stanceSum.add(stance);
      }
    }
    if (estimate.length() < MIN_UPRIGHT_AGREEMENT && stanceSum.length() > 0) {
      estimate.set(stanceSum);
    }
    if (!estimate.normalize().isFinite()) {
      estimate.set(0, 1, 0);
    }
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
      // The robust scale starts wide, as the first estimate is off by the cameras' downward pitch.
      double scaleFactor = Math.max(1, ITERATIONS - 2.0 * iteration);
      SymmetricMatrix3 cost =
          new SymmetricMatrix3().addIdentity(1e-3).addPerpendicular(estimate, 1);
      for (Camera camera : rig.cameras()) {
        cost.addOuterProduct(
            camera.right(),
            robustWeight(camera.right().dot(estimate), ROLL_SIGMA_RADIANS, scaleFactor));
      }
      for (Vector3d stance : stances) {
        double lean = stance.distance(estimate);
        cost.addPerpendicular(
            stance, robustWeight(lean, LEAN_SIGMA_RADIANS, 3 * scaleFactor) / stances.size());
      }
      addFloorTerms(cost, estimate, scaleFactor);
      cost.invert().times(estimate, estimate).normalize();
    }
    return estimate;
  }

  private void addFloorTerms(SymmetricMatrix3 cost, Vector3d estimate, double scaleFactor) {
    List<Vector3d> ankles = new ArrayList<>();
    Vector3d mean = new Vector3d();
    for (Vector3d[] body : bodies) {
      Vector3d left = body[Landmark.LEFT_ANKLE.ordinal()];
      Vector3d right = body[Landmark.RIGHT_ANKLE.ordinal()];
      if (isKnown(left) && isKnown(right)) {
        ankles.add(left.dot(estimate) < right.dot(estimate) ? left : right);
        mean.add(ankles.get(ankles.size() - 1));
      }
    }
    for (Vector3d ankle : ankles) {
      Vector3d offset = new Vector3d(ankle).fma(-1.0 / ankles.size(), mean);
      double weight =
          robustWeight(offset.dot(estimate), ANKLE_SIGMA_METERS, scaleFactor)
              * INDEPENDENT_FOOTFALLS;
      // Only horizontal travel constrains the floor's tilt; a jump on the spot does not.
      if (offset.length() > 10 * ANKLE_SIGMA_METERS
          && Math.abs(offset.dot(estimate)) < offset.length() / 2) {
        cost.addOuterProduct(offset, weight / Math.max(INDEPENDENT_FOOTFALLS, ankles.size()));
      }
    }
  }

  /** The inverse variance times the Geman-McClure weight, at a scale of three sigmas or more. */
  private static double robustWeight(double residual, double sigma, double scaleFactor) {
    return square(Geometry.cauchyWeight(square(residual / (3 * sigma * scaleFactor))))
        / square(sigma);
  }

  private boolean seesFeet() {
    return bodies.stream()
        .anyMatch(body -> isKnown(LandmarkTree.midpoint(body, Landmark.LEFT_ANKLE)));
  }

  /**
   * The floor's coordinate along a direction: an ankle's height under the lower quartile of each
   * frame's lowest joint.
   */
  private double floorHeight(Vector3d direction) {
    Quantiles lowest = new Quantiles();
    for (Vector3d[] body : bodies) {
      Quantiles heights = new Quantiles();
      for (int joint : LandmarkTree.JOINTS) {
        heights.add(body[joint].dot(direction));
      }
      lowest.add(heights.quantile(0));
    }
    return lowest.quantile(0.25) - ANKLE_HEIGHT_METERS;
  }
}
