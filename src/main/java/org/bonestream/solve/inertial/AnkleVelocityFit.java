package org.bonestream.solve.inertial;

import org.bonestream.math.Quaternions;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Estimates one ankle's velocity over the floor. Integration gives it up to an unknown initial
 * velocity and the sensor's bias. Both are fitted by weighted least squares to the nearby times at
 * which the foot seems to stand. This is our own soft form of the zero-velocity update of
 * foot-mounted inertial navigation (Foxlin, 2005).
 */
final class AnkleVelocityFit {
  private static final double STEP_SECONDS = 0.05;
  private static final double REACH_SECONDS = 1;

  /** The acceleration that quarters a sample's weight. */
  private static final double ACCELERATION_SCALE_MPS2 = 1.5;

  /**
   * The rate of the shin's forward swing that quarters a sample's weight, in radians per second.
   */
  private static final double FORWARD_SWING_SCALE = 0.5;

  /** The angular speed that quarters a sample's weight, in radians per second. */
  private static final double ANGULAR_SPEED_SCALE = 2.5;

  /** A sample this far from the present has half the weight. */
  private static final double HALF_WEIGHT_SECONDS = 0.35;

  /** The regularization that holds the bias near zero, in seconds squared. */
  private static final double BIAS_RIDGE = 0.05;

  private final SensorHistory history;
  private final int limb;
  private final double now;
  private final double first;
  private final double last;

  // The weighted sums of the linear regression of velocity on time.
  private double weightSum;

  private double timeSum;
  private double timeSquaredSum;
  private final Vector3d velocitySum = new Vector3d();
  private final Vector3d velocityTimeSum = new Vector3d();

  /** Reads the history from {@code first} to {@code last}, in seconds on its clock. */
  AnkleVelocityFit(SensorHistory history, int limb, double now, double first, double last) {
    this.history = history;
    this.limb = limb;
    this.now = now;
    this.first = first;
    this.last = last;
    double end = Math.min(last, now + REACH_SECONDS);
    double start = Math.max(first, now - REACH_SECONDS) - 1e-4;
    SensorState next = history.at(end);
    SensorState middle = history.at(end - STEP_SECONDS);
    Vector3d nextPosition = ankle(next, limb);
    Vector3d middlePosition = ankle(middle, limb);
    for (int back = 2; end - back * STEP_SECONDS >= start; back++) {
      SensorState before = history.at(end - back * STEP_SECONDS);
      Vector3d beforePosition = ankle(before, limb);
      Vector3d secondDifference =
          new Vector3d(nextPosition).add(beforePosition).fma(-2, middlePosition);
      add(
          middle.seconds - now,
          nextPosition.sub(beforePosition).div(2 * STEP_SECONDS),
          stillness(
              secondDifference,
              Quaternions.relative(before.orientation(limb), next.orientation(limb))));
      next = middle;
      nextPosition = middlePosition;
      middle = before;
      middlePosition = beforePosition;
    }
  }

  /** The ankle's position, for a sensor that is worn at about the middle of the lower leg. */
  static Vector3d ankle(SensorState state, int limb) {
    return state.point(limb, 0, -0.24, 0);
  }

  /** From 0 if the foot never stood, to about 2.5 if it stood all the time. */
  double certainty() {
    return Math.sqrt(Math.sqrt(3 * weightSum));
  }

  /** The mean velocity in model space between two times, in seconds from now. */
  Vector3d velocity(double fromNow, double toNow) {
    double from = Math.max(first, now + fromNow);
    double to = Math.min(last, now + toNow);
    if (to - from < 1e-3 || weightSum == 0) {
      return new Vector3d();
    }
    double meanTime = timeSum / weightSum;
    Vector3d mean = velocitySum.div(weightSum, new Vector3d());
    Vector3d bias =
        velocityTimeSum
            .div(weightSum, new Vector3d())
            .fma(-meanTime, mean)
            .div(timeSquaredSum / weightSum - meanTime * meanTime + BIAS_RIDGE);
    return ankle(history.at(to), limb)
        .sub(ankle(history.at(from), limb))
        .div(to - from)
        .sub(mean)
        .fma(meanTime - ((from + to) / 2 - now), bias);
  }

  private static double stillness(Vector3d secondDifference, Quaterniond rotation) {
    Vector3d angularVelocity = Quaternions.toVector(rotation).div(2 * STEP_SECONDS);
    double acceleration =
        secondDifference.length() / (STEP_SECONDS * STEP_SECONDS * ACCELERATION_SCALE_MPS2);
    double swing = Math.min(0, angularVelocity.x) / FORWARD_SWING_SCALE;
    double motion =
        1
            + acceleration * acceleration
            + swing * swing
            + angularVelocity.lengthSquared() / (ANGULAR_SPEED_SCALE * ANGULAR_SPEED_SCALE);
    return 1 / (motion * motion);
  }

  private void add(double time, Vector3d velocity, double stillness) {
    double weight = stillness / (1 + time * time / (HALF_WEIGHT_SECONDS * HALF_WEIGHT_SECONDS));
    weightSum += weight;
    timeSum += weight * time;
    timeSquaredSum += weight * time * time;
    velocitySum.fma(weight, velocity);
    velocityTimeSum.fma(weight * time, velocity);
  }
}
