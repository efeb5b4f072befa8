package org.bonestream.fusion.calibrate;

import static org.bonestream.fusion.camera.Geometry.known;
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
  private static final double ROLL = Math.toRadians(2);

  private static final double LEAN = Math.toRadians(3);

  /** Of the lower ankle's height over the floor, in metres. */
  private static final double STEP = 0.03;

  /** How many independent footfalls the moments are worth. */
  private static final double FOOTFALLS = 6;

  private static final double ANKLE_HEIGHT = 0.09;

  /** The length of the cameras' mean up direction above which they were all held upright. */
  private static final double HELD_UPRIGHT = 0.7;

  /** Cosines within which an axis is up: with the floor at its zero, and without. */
  private static final double ROUGHLY = StrictMath.cos(Math.toRadians(25));

  private static final double CLOSELY = StrictMath.cos(Math.toRadians(5));
  private static final double NEAR_ZERO_METRES = 0.3;
  private static final int ROUNDS = 8;

  private final CameraRig studio;
  private final List<Vector3d[]> bodies;
  private final Vector3d up;

  GravityAlignment(CameraRig studio, List<Vector3d[]> triangulated) {
    this.studio = studio;
    bodies = triangulated.stream().filter(body -> known(LandmarkTree.centre(body))).toList();
    up = findUp();
  }

  /**
   * If one of the world's axes points up, the same world turned about X (about Z, if X is that
   * axis). Otherwise null.
   */
  @Nullable CameraRig upright() {
    int index = up.absolute(new Vector3d()).maxComponent();
    Vector3d axis = new Vector3d().setComponent(index, Math.signum(up.get(index)));
    // A world that sits on one of the cameras only has that camera's tilt.
    boolean onCamera =
        studio.cameras().stream().anyMatch(camera -> camera.centre().length() < NEAR_ZERO_METRES);
    boolean onFloor = Math.abs(floor(axis)) < NEAR_ZERO_METRES;
    if (onCamera || axis.dot(up) < (onFloor || !seesFeet() ? ROUGHLY : CLOSELY)) {
      return null;
    }
    Vector3d x = index == 0 ? new Vector3d(0, -axis.x, 0) : new Vector3d(1, 0, 0);
    Matrix3d turn = Geometry.fromRows(x, axis, x.cross(axis, new Vector3d()));
    return studio.map(camera -> camera.inWorld(turn, new Vector3d(), 1));
  }

  /**
   * A level world with its origin on the floor where the performer starts, in which the first
   * camera looks along -Z.
   */
  CameraRig levelled() {
    Camera first = studio.cameras().get(0);
    // The picture's top stands in for the line of sight of a camera that looks straight down.
    Vector3d back = first.forward().negate();
    if (Math.abs(back.dot(up)) > ROUGHLY) {
      back = first.up().negate();
    }
    Vector3d x = up.cross(back, new Vector3d()).normalize();
    Matrix3d turn = Geometry.fromRows(x, up, x.cross(up, new Vector3d()));
    Vector3d origin = new Vector3d();
    if (!bodies.isEmpty()) {
      Vector3d hips = LandmarkTree.middle(bodies.get(0), Landmark.LEFT_HIP);
      origin.set(known(hips) ? hips : LandmarkTree.centre(bodies.get(0)));
      origin.fma(floor(up) - origin.dot(up), up);
    }
    return studio.map(camera -> camera.inWorld(turn, origin, 1));
  }

  /**
   * Weighs three hints: cameras are not rolled, people balance over their feet, floors are flat.
   */
  private Vector3d findUp() {
    Vector3d estimate = new Vector3d();
    studio.cameras().forEach(camera -> estimate.fma(1.0 / studio.size(), camera.up()));
    List<Vector3d> stances = new ArrayList<>();
    Vector3d standing = new Vector3d();
    for (Vector3d[] body : bodies) {
      Vector3d feet = LandmarkTree.middle(body, Landmark.LEFT_ANKLE);
      Vector3d hips = LandmarkTree.middle(body, Landmark.LEFT_HIP);
      Vector3d weight = LandmarkTree.middle(body, Landmark.LEFT_SHOULDER).lerp(hips, 0.6);
      if (known(weight.sub(known(feet) ? feet : hips).normalize())) {
        stances.add(weight);
        standing.add(weight);
      }
    }
    if (estimate.length() < HELD_UPRIGHT && standing.length() > 0) {
      estimate.set(standing);
    }
    if (!estimate.normalize().isFinite()) {
      estimate.set(0, 1, 0);
    }
    for (int round = 0; round < ROUNDS; round++) {
      // Doubt starts wide, as the first estimate may be as far off as the cameras look down.
      double slack = Math.max(1, ROUNDS - 2.0 * round);
      SymmetricMatrix3 cost = new SymmetricMatrix3().addEven(1e-3).addAcross(estimate, 1);
      for (Camera camera : studio.cameras()) {
        cost.addAlong(camera.right(), weight(camera.right().dot(estimate), ROLL, slack));
      }
      for (Vector3d stance : stances) {
        double lean = stance.distance(estimate);
        cost.addAcross(stance, weight(lean, LEAN, 3 * slack) / stances.size());
      }
      addFloor(cost, estimate, slack);
      cost.invert().times(estimate, estimate).normalize();
    }
    return estimate;
  }

  private void addFloor(SymmetricMatrix3 cost, Vector3d estimate, double slack) {
    List<Vector3d> ankles = new ArrayList<>();
    Vector3d mean = new Vector3d();
    for (Vector3d[] body : bodies) {
      Vector3d left = body[Landmark.LEFT_ANKLE.ordinal()];
      Vector3d right = body[Landmark.RIGHT_ANKLE.ordinal()];
      if (known(left) && known(right)) {
        ankles.add(left.dot(estimate) < right.dot(estimate) ? left : right);
        mean.add(ankles.get(ankles.size() - 1));
      }
    }
    for (Vector3d ankle : ankles) {
      Vector3d away = new Vector3d(ankle).fma(-1.0 / ankles.size(), mean);
      double weight = weight(away.dot(estimate), STEP, slack) * FOOTFALLS;
      // Only the level part of the way counts as a lever; a jump on the spot tells nothing.
      if (away.length() > 10 * STEP && Math.abs(away.dot(estimate)) < away.length() / 2) {
        cost.addAlong(away, weight / Math.max(FOOTFALLS, ankles.size()));
      }
    }
  }

  private static double weight(double error, double deviation, double slack) {
    return square(Geometry.trust(square(error / (3 * deviation * slack)))) / square(deviation);
  }

  private boolean seesFeet() {
    return bodies.stream().anyMatch(body -> known(LandmarkTree.middle(body, Landmark.LEFT_ANKLE)));
  }

  /** The floor's place along a direction: a little under the lowest joint of most moments. */
  private double floor(Vector3d direction) {
    Quantiles lowest = new Quantiles();
    for (Vector3d[] body : bodies) {
      Quantiles heights = new Quantiles();
      for (int joint : LandmarkTree.JOINTS) {
        heights.add(body[joint].dot(direction));
      }
      lowest.add(heights.quantile(0));
    }
    return lowest.quantile(0.25) - ANKLE_HEIGHT;
  }
}
