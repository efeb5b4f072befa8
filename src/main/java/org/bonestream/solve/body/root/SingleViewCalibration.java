package org.bonestream.solve.body.root;

import org.bonestream.filter.LinearKalman;
import org.bonestream.math.LinearRegression;
import org.bonestream.math.Ramps;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.floor.ContactJoint;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/**
 * Finds the errors of a fixed camera's focal length and pitch from a person who moves before it. A
 * focal length that is too long stretches the measured path in depth, which shows in three ways.
 * The floor seems to slope, upright bodies converge on the wrong vanishing point (both as in Lv,
 * Zhao and Nevatia, 2006), and the path disagrees with the {@link StrideLength}.
 */
public final class SingleViewCalibration {
  // These index the unknowns.
  private static final int FOCAL = 0;
  private static final int PITCH = 1;

  /** The pose model's errors last about this long. */
  private static final double INDEPENDENT_SECONDS = 1;

  private static final double MAX_STEP_SECONDS = 0.1;

  /** The error of the pose model's pitch over a whole take. */
  private static final double PITCH_ERROR_RADIANS = 0.09;

  /** How much the measured distance varies for a body that stays in place. */
  private static final double RANGE_ERROR_FRACTION = 0.02;

  /** The lasting error of the floor's slope, and the noise of its height. */
  private static final double SLOPE_ERROR = 0.025;

  private static final double HEIGHT_ERROR_METERS = 0.06;

  /** The pose model reports this share of a true sideways lean. */
  private static final double LEAN_SHARE = 0.5;

  /** The lasting errors of the lean's slope, relative and absolute, and the lean's noise. */
  private static final double LEAN_SHARE_ERROR = 0.3;

  private static final double LEAN_SLOPE_ERROR = 0.05;

  private static final double LEAN_ERROR_RADIANS = 0.07;

  /**
   * The corrections, which hold only while they are small.
   *
   * @param logFocal the logarithm of the true focal length over the assumed one
   * @param logFocalDeviation its standard deviation
   * @param tilt the rotation vector that makes level space truly level
   */
  public record CameraCorrection(double logFocal, double logFocalDeviation, Vector3dc tilt) {}

  /** The height of the body's lowest point against its depth, in level space. */
  private final LinearRegression floor = new LinearRegression();

  /** The sideways lean of the way up in view space, against the angle across the image. */
  private final LinearRegression verticals = new LinearRegression();

  private final StrideLength strides = new StrideLength();
  private final Vector3d meanPosition = new Vector3d();
  private double totalSeconds;
  private long timestampUs;

  /** Takes a frame that a camera saw, later than the last. The way up is in view space. */
  public void accept(
      Pose pose, Skeleton skeleton, RootEvidence evidence, Vector3dc up, double exactness) {
    double seconds =
        totalSeconds > 0
            ? Math.min(Math.max(1, pose.timestampUs() - timestampUs) / 1e6, MAX_STEP_SECONDS)
            : MAX_STEP_SECONDS / 3;
    timestampUs = pose.timestampUs();
    totalSeconds += seconds;
    Vector3d root = evidence.toLevel().transformUnit(evidence.position(), new Vector3d());
    meanPosition.lerp(root, seconds / totalSeconds);

    Quaterniond[] world = pose.worldRotations();
    Vector3d[] joints = skeleton.positions(new Vector3d(), world);
    double height = root.y + ContactJoint.lowest(joints, world, skeleton);
    floor.add(root.z, height, seconds * Ramps.ramp(evidence.groundedLogOdds(), 0, 2));
    verticals.add(root.x / root.length(), up.x(), seconds);
    strides.accept(pose.timestampUs(), root, joints, evidence, exactness);
  }

  /** The prior is that of {@link CameraCorrection#logFocal}. */
  public CameraCorrection solve(double priorMean, double priorDeviation) {
    LinearKalman unknowns = new LinearKalman(2, false);
    unknowns.add(FOCAL, priorMean, priorDeviation * priorDeviation);
    unknowns.add(PITCH, 0, square(PITCH_ERROR_RADIANS));
    double distance = meanPosition.length();
    // The line of sight is this far below the horizon.
    double sine = -meanPosition.y / distance;
    double cosine = Math.sqrt(1 - sine * sine);

    // A wrong distance moves the body along the line of sight, and makes a slope of its own.
    double spread = floor.variance() + 1e-9;
    double falseSlope = square(RANGE_ERROR_FRACTION * distance) / spread * (Math.abs(sine) + 0.1);
    unknowns.measure(
        new double[] {-sine * cosine, 1},
        StrictMath.atan(floor.slope()),
        square(SLOPE_ERROR)
            + square(falseSlope)
            + square(HEIGHT_ERROR_METERS) * INDEPENDENT_SECONDS / (spread * floor.weight() + 1e-9));

    unknowns.measure(
        new double[] {-sine, -cosine},
        Ramps.clamp(verticals.slope() / LEAN_SHARE, 2) - sine,
        square(LEAN_SHARE_ERROR * sine)
            + square(LEAN_SLOPE_ERROR)
            + square(LEAN_ERROR_RADIANS)
                * INDEPENDENT_SECONDS
                / (verticals.variance() * verticals.weight() + 1e-9));

    unknowns.measure(new double[] {1, 0}, strides.logRatio(), strides.variance());
    return new CameraCorrection(
        unknowns.value(FOCAL),
        Math.sqrt(Math.max(0, unknowns.variance(FOCAL))),
        new Vector3d(unknowns.value(PITCH), 0, 0));
  }

  private static double square(double value) {
    return value * value;
  }
}
