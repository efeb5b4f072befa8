package org.bonestream.solve.body.root;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.filter.LinearKalman;
import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.floor.ContactEvidence;
import org.bonestream.solve.floor.ContactJoint;
import org.bonestream.solve.floor.UngroundedPose;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Finds the root's path over a floor at y = 0, with one Kalman filter that joins all the evidence:
 * the image, the joints that rest, the floor, and gravity in flight. The model is our own.
 *
 * <p>The camera's position is a state too, and so is the lasting part of its error in distance.
 */
public final class RootFilter implements Stateful {
  // These index the states, which are in level space. Vectors have three.
  private static final int POSITION = 0;
  private static final int VELOCITY = 3;
  private static final int CAMERA = 6;
  private static final int RANGE_BIAS = 9;
  static final int STATES = 10;

  private static final double GRAVITY_MPS2 = 9.81;

  /** The time step for which the errors of measurements are stated. */
  private static final double REFERENCE_SECONDS = 1 / 30.0;

  /** The variance of a position or a velocity about which nothing is known. */
  private static final double UNKNOWN_VARIANCE = 1e4;

  /** With no measured position and no contact, the body slows with this time constant. */
  private static final double COAST_SECONDS = 0.5;

  /** A body whose lowest point is this far from the floor is not on it. */
  private static final double AIRBORNE_METERS = 0.06;

  /** No jump lasts longer. After this time, only the pose says whether the body is in the air. */
  private static final double MAX_FLIGHT_SECONDS = 0.9;

  /** The densities of the root's random acceleration, in square metres per cubed second. */
  private static final double HORIZONTAL_ACCELERATION = 1.5;

  private static final double VERTICAL_ACCELERATION = 6;

  /** How far the camera's position may seem to wander in a second. */
  private static final double WANDER_METERS = 0.04;

  /** The same for the floor under a source that measures the position. */
  private static final double FLOOR_WANDER_METERS = 0.01;

  /** The lasting and the white part of a camera's error in distance, over its expected error. */
  private static final double RANGE_BIAS_SHARE = 0.67;

  private static final double RANGE_NOISE_SHARE = 0.33;

  private static final double RANGE_BIAS_SECONDS = 0.5;

  /** The errors of a position across a camera's line of sight, and of a triangulated one. */
  private static final double LATERAL_ERROR_METERS = 0.015;

  private static final double MEASURED_ERROR_METERS = 0.008;

  /** The error of the velocity that a resting joint gives. */
  private static final double RESTING_ERROR_MPS = 0.3;

  /** It grows by this for even odds that the joint moves, and less if odometry is all there is. */
  private static final double DOUBT_ERROR_MPS = 1;

  private static final double LONE_DOUBT_ERROR_MPS = 0.25;

  private static final double SPEED_ERROR_FRACTION = 0.2;

  /** The factors of that variance along a camera's line of sight, and with no position at all. */
  private static final double DEPTH_VARIANCE_FACTOR = 4;

  private static final double LONE_VARIANCE_FACTOR = 0.1;

  /** The error of the lowest point's height, and its growth for even odds of being in the air. */
  private static final double FLOOR_ERROR_METERS = 0.03;

  private static final double FLOOR_DOUBT_METERS = 0.2;

  /** The log odds of being on the floor for a body that can be nowhere else. */
  private static final double SUPPORTED_LOG_ODDS = 3;

  /** Under these log odds, the floor is not measured. */
  private static final double AIRBORNE_LOG_ODDS = -1;

  /** How fast those odds fall as the body clears the floor. */
  private static final double LOG_ODDS_PER_METER = 50;

  /** How fast a floor in the wrong place is moved. */
  private static final double CATCH_UP_PER_SECOND = 2;

  private final LinearKalman filter;

  private final double strength;
  private final Vector3d[] joints = Vectors.array(ContactJoint.COUNT);

  /** The last measured position, in the source's space. */
  private final Vector3d lastMeasured = new Vector3d();

  private final Quaterniond toLevel = new Quaterniond();
  private RootSource source = RootSource.NONE;
  private boolean started;
  private long timestampUs;
  private double offFloorSeconds;

  /** See {@link LinearKalman} for {@code recording}. */
  public RootFilter(double strength, boolean recording) {
    this.strength = strength;
    filter = new LinearKalman(STATES, recording);
  }

  /** Takes a pose later than the last, whose own root is ignored, and gives it its root. */
  public UngroundedPose place(Pose pose, Skeleton skeleton, RootEvidence evidence) {
    Quaterniond[] world = pose.worldRotations();
    Vector3d[] positions = skeleton.positions(new Vector3d(), world);
    double lowest = ContactJoint.lowest(positions, world, skeleton);
    boolean afresh = !started || evidence.cut();
    double seconds =
        afresh
            ? REFERENCE_SECONDS
            : Math.min(Math.max(1, pose.timestampUs() - timestampUs) / 1e6, 1);
    timestampUs = pose.timestampUs();
    if (afresh) {
      restart(evidence, lowest);
    } else {
      predict(evidence, seconds);
    }
    Vector3d[] directions = lineOfSightAxes(evidence);
    if (!afresh) {
      measureVelocity(
          positions,
          restingLogOdds(evidence, positions, world, skeleton, lowest),
          evidence,
          directions,
          seconds);
    }
    if (evidence.source() != RootSource.NONE) {
      measurePosition(evidence, directions, seconds);
    }
    measureFloor(evidence, lowest, seconds);
    ContactJoint.ALL.forEach(joint -> joints[joint.ordinal()].set(positions[joint.bone]));
    return withRoot(
        pose,
        new double[] {
          filter.value(POSITION), filter.value(POSITION + 1), filter.value(POSITION + 2)
        },
        evidence.contacts());
  }

  static UngroundedPose withRoot(Pose pose, double[] root, ContactEvidence contacts) {
    return new UngroundedPose(
        pose.withRoot(new float[] {(float) root[0], (float) root[1], (float) root[2]}),
        true,
        contacts);
  }

  LinearKalman.FilteredState snapshot() {
    return filter.snapshot(3);
  }

  private void reset(int state, double mean, double variance) {
    filter.mix(state, 0, state, 0);
    filter.add(state, mean, variance);
  }

  /** After a cut the body may be anywhere in the same camera's view. */
  private void restart(RootEvidence evidence, double lowest) {
    boolean sameSource =
        started && (evidence.source() == source || evidence.source() == RootSource.NONE);
    if (!sameSource) {
      source = evidence.source();
      boolean camera = source == RootSource.CAMERA;
      reset(CAMERA, 0, camera ? UNKNOWN_VARIANCE : 0);
      reset(CAMERA + 2, 0, camera ? UNKNOWN_VARIANCE : 0);
      toLevel.set(evidence.toLevel());
    }
    boolean located =
        evidence.source() == RootSource.MEASURED
            || (sameSource && evidence.source() == RootSource.CAMERA);
    for (int axis = 0; axis < 3; axis++) {
      reset(VELOCITY + axis, 0, 1);
      reset(
          POSITION + axis,
          axis == 1 ? -lowest : filter.value(POSITION + axis),
          axis == 1 ? square(AIRBORNE_METERS) : located ? UNKNOWN_VARIANCE : 0);
    }
    reset(CAMERA + 1, 0, UNKNOWN_VARIANCE);
    reset(
        RANGE_BIAS,
        0,
        source == RootSource.CAMERA ? square(RANGE_BIAS_SHARE * evidence.rangeError()) : 0);
    if (evidence.source() != RootSource.NONE) {
      lastMeasured.set(evidence.position());
    }
    offFloorSeconds = 0;
    started = true;
  }

  private void predict(RootEvidence evidence, double seconds) {
    double resting = 0;
    for (double logOdds : evidence.contacts().still()) {
      resting = logOdds > resting ? logOdds : resting;
    }
    double unsupported = 1 - Ramps.ramp(resting, 0, 1);
    boolean located = evidence.source() != RootSource.NONE;
    double falling = located ? unsupported * Ramps.ramp(evidence.groundedLogOdds(), 0, -2) : 0;
    double kept = located ? 1 : 1 - unsupported * Ramps.lagFraction(seconds, COAST_SECONDS);
    for (int axis = 0; axis < 3; axis++) {
      if (kept < 1) {
        filter.mix(VELOCITY + axis, kept, VELOCITY + axis, 0);
      }
      double density =
          (axis == 1 ? VERTICAL_ACCELERATION : HORIZONTAL_ACCELERATION) / (strength * strength);
      filter.add(
          VELOCITY + axis, axis == 1 ? -falling * GRAVITY_MPS2 * seconds : 0, density * seconds);
      filter.mix(POSITION + axis, 1, VELOCITY + axis, seconds);
    }
    // A new tilt estimate rotates the world about the performer, not about the distant camera.
    Vector3d shift = toLevel.transformUnit(lastMeasured, new Vector3d());
    shift.sub(toLevel.set(evidence.toLevel()).transformUnit(lastMeasured, new Vector3d()));
    boolean camera = source == RootSource.CAMERA;
    double wander = camera ? square(WANDER_METERS) * seconds : 0;
    filter.add(CAMERA, shift.x, wander);
    filter.add(CAMERA + 1, shift.y, square(camera ? WANDER_METERS : FLOOR_WANDER_METERS) * seconds);
    filter.add(CAMERA + 2, shift.z, wander);
    if (camera) {
      double biasKept = 1 - Ramps.lagFraction(seconds, RANGE_BIAS_SECONDS);
      filter.mix(RANGE_BIAS, biasKept, RANGE_BIAS, 0);
      filter.add(
          RANGE_BIAS,
          0,
          square(RANGE_BIAS_SHARE * evidence.rangeError()) * (1 - biasKept * biasKept));
    }
  }

  /**
   * Three perpendicular directions in level space, of which the last is a camera's line of sight.
   */
  private static Vector3d[] lineOfSightAxes(RootEvidence evidence) {
    Vector3d along = new Vector3d(0, 0, 1);
    if (evidence.source() == RootSource.CAMERA) {
      Vectors.normalizeOrUp(evidence.toLevel().transformUnit(evidence.position(), along));
    }
    Vector3d upwards = Vectors.orthonormalize(new Vector3d(0, 1, 0), along);
    return new Vector3d[] {upwards.cross(along, new Vector3d()), upwards, along};
  }

  /** The source's log odds for each joint, less what its height above the lowest point says. */
  private static double[] restingLogOdds(
      RootEvidence evidence,
      Vector3d[] positions,
      Quaterniond[] world,
      Skeleton skeleton,
      double lowest) {
    double[] logOdds = new double[ContactJoint.COUNT];
    for (ContactJoint joint : ContactJoint.ALL) {
      double clearance = positions[joint.bone].y - joint.depth(world, skeleton) - lowest;
      double stated = evidence.contacts().restingOnFloor(joint.ordinal());
      // With an exact pose and no position, a foot must carry the body, whatever the doubt.
      boolean byHeight =
          evidence.source() == RootSource.NONE
              && evidence.contacts().poseWeight() > 1.5
              && joint.isFoot();
      logOdds[joint.ordinal()] =
          (byHeight ? Math.max(stated, -2) : stated)
              + evidence.contacts().poseWeight()
                  * Math.max(1.5 - LOG_ODDS_PER_METER * clearance, -3);
    }
    return logOdds;
  }

  /** Odometry: the root moves against the motion that the pose gives to a joint at rest. */
  private void measureVelocity(
      Vector3d[] positions,
      double[] logOdds,
      RootEvidence evidence,
      Vector3d[] directions,
      double seconds) {
    boolean located = evidence.source() != RootSource.NONE;
    Vector3d velocity = new Vector3d();
    double total = 0;
    for (ContactJoint joint : ContactJoint.ALL) {
      int i = joint.ordinal();
      double moving = oddsAgainst(logOdds[i]);
      double weight =
          1
              / (square(RESTING_ERROR_MPS)
                  + square((located ? DOUBT_ERROR_MPS : LONE_DOUBT_ERROR_MPS) * moving));
      velocity.fma(weight, joints[i]).fma(-weight, positions[joint.bone]);
      total += weight;
    }
    velocity.mul(1 / (total * seconds));
    double variance =
        (1 / total + square(SPEED_ERROR_FRACTION) * velocity.lengthSquared())
            * (located ? 1 : LONE_VARIANCE_FACTOR)
            * REFERENCE_SECONDS
            / seconds;
    for (int i = 0; i < 3; i++) {
      double[] weights = new double[STATES];
      put(weights, VELOCITY, directions[i], 1);
      filter.measure(
          weights,
          velocity.dot(directions[i]),
          variance
              * (i == 2 && evidence.source() == RootSource.CAMERA ? DEPTH_VARIANCE_FACTOR : 1));
    }
  }

  private void measurePosition(RootEvidence evidence, Vector3d[] directions, double seconds) {
    lastMeasured.set(evidence.position());
    Vector3d measured = toLevel.transformUnit(evidence.position(), new Vector3d());
    for (int i = 0; i < 3; i++) {
      Vector3d direction = directions[i];
      double[] weights = new double[STATES];
      put(weights, POSITION, direction, 1);
      put(weights, CAMERA, direction, -1);
      weights[RANGE_BIAS] = i == 2 ? -measured.length() : 0;
      double deviation =
          evidence.source() == RootSource.MEASURED
              ? MEASURED_ERROR_METERS
              : i < 2
                  ? LATERAL_ERROR_METERS
                  : RANGE_NOISE_SHARE * evidence.rangeError() * measured.length();
      filter.measure(
          weights, measured.dot(direction), square(deviation) * REFERENCE_SECONDS / seconds);
    }
  }

  private void measureFloor(RootEvidence evidence, double lowest, double seconds) {
    double clearance = filter.value(POSITION + 1) + lowest;
    double excess =
        Math.abs(clearance)
            - AIRBORNE_METERS
            - Math.sqrt(Math.max(0, filter.variance(POSITION + 1)));
    offFloorSeconds = excess > 0 ? offFloorSeconds + seconds : 0;
    double logOdds = evidence.groundedLogOdds();
    if (clearance < 0 || evidence.source() == RootSource.NONE) {
      logOdds = Math.max(logOdds, SUPPORTED_LOG_ODDS);
    } else if (excess > 0 && offFloorSeconds < MAX_FLIGHT_SECONDS) {
      logOdds -= excess * LOG_ODDS_PER_METER;
    }
    if (logOdds < AIRBORNE_LOG_ODDS) {
      return;
    }
    if (excess > 0 && (clearance < 0 || offFloorSeconds >= MAX_FLIGHT_SECONDS)) {
      // The camera has moved, or the floor is not where it seemed.
      filter.add(CAMERA + 1, 0, square(clearance) * seconds * CATCH_UP_PER_SECOND);
    }
    double[] weights = new double[STATES];
    weights[POSITION + 1] = 1;
    filter.measure(
        weights,
        -lowest,
        (square(FLOOR_ERROR_METERS) + square(FLOOR_DOUBT_METERS * oddsAgainst(logOdds)))
            * REFERENCE_SECONDS
            / seconds);
  }

  /** About {@code exp(-logOdds)}, in plain arithmetic that gives the same bits on every JVM. */
  private static double oddsAgainst(double logOdds) {
    double root = (16 - Ramps.clamp(logOdds, 12)) / (16 + Ramps.clamp(logOdds, 12));
    return square(square(square(root)));
  }

  private static void put(double[] weights, int state, Vector3d direction, double sign) {
    weights[state] = sign * direction.x;
    weights[state + 1] = sign * direction.y;
    weights[state + 2] = sign * direction.z;
  }

  private static double square(double value) {
    return value * value;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    filter.transfer(io);
    Vectors.transfer(io, joints);
    Vectors.transfer(io, lastMeasured);
    toLevel.set(
        io.number(toLevel.x), io.number(toLevel.y), io.number(toLevel.z), io.number(toLevel.w));
    source = RootSource.valueOf(io.text(source.name()));
    started = io.flag(started);
    timestampUs = io.longInteger(timestampUs);
    offFloorSeconds = io.number(offFloorSeconds);
  }
}
