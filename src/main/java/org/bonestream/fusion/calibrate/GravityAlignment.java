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

/** Finds which way is up in a world that is in metres, and turns it so that this is +Y. */
final class GravityAlignment {
  /**
   * Standard deviations in radians: a camera's roll, and the mean lean of a person on their feet.
   */
  private static final double ROLL_SIGMA_RADIANS = Math.toRadians(2);

  private static final double LEAN_SIGMA_RADIANS = Math.toRadians(3);

  /** Of the lower ankle's height over the floor, in metres. */
  private static final double ANKLE_SIGMA_METERS = 0.03;

  /** How many independent footfalls the moments are worth. */
  private static final double INDEPENDENT_FOOTFALLS = 6;

  private static final double ANKLE_HEIGHT_METERS = 0.09;

  /** The length of the cameras' mean up direction above which they were all held upright. */
  private static final double MIN_UPRIGHT_AGREEMENT = 0.7;

  /** Cosines within which an axis is up: with the floor at its zero, and without. */
  private static final double LOOSE_COSINE = StrictMath.cos(Math.toRadians(25));

  private static final double STRICT_COSINE = StrictMath.cos(Math.toRadians(5));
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
   * If one of the world's axes points up, the same world turned about X (about Z, if X is that
   * axis). Otherwise null.
   */
  @Nullable CameraRig axisAligned() {
    int index = up.absolute(new Vector3d()).maxComponent();
    Vector3d axis = new Vector3d().setComponent(index, Math.signum(up.get(index)));
    // A world that sits on one of the cameras only has that camera's tilt.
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
   * A level world with its origin on the floor where the performer starts, in which the first
   * camera looks along -Z.
   */
  CameraRig leveled() {
    Camera first = rig.cameras().get(0);
    // The picture's top stands in for the line of sight of a camera that looks straight down.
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
   * Weighs three hints: cameras are not rolled, people balance over their feet, floors are flat.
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
      // Doubt starts wide, as the first estimate may be as far off as the cameras look down.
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
      // Only the level part of the way counts as a lever; a jump on the spot tells nothing.
      if (offset.length() > 10 * ANKLE_SIGMA_METERS
          && Math.abs(offset.dot(estimate)) < offset.length() / 2) {
        cost.addOuterProduct(offset, weight / Math.max(INDEPENDENT_FOOTFALLS, ankles.size()));
      }
    }
  }

  private static double robustWeight(double residual, double sigma, double scaleFactor) {
    return square(Geometry.cauchyWeight(square(residual / (3 * sigma * scaleFactor))))
        / square(sigma);
  }

  private boolean seesFeet() {
    return bodies.stream()
        .anyMatch(body -> isKnown(LandmarkTree.midpoint(body, Landmark.LEFT_ANKLE)));
  }

  /** The floor's place along a direction: a little under the lowest joint of most moments. */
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
