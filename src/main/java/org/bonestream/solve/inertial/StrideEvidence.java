package org.bonestream.solve.inertial;

import org.bonestream.math.Quaternions;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * One ankle's velocity over the floor. Integration gives it but for an unknown start and the
 * sensor's bias, and both are fitted to the moments nearby in which the foot seems to stand.
 */
final class StrideEvidence {
  private static final double STEP_SECONDS = 0.05;
  private static final double REACH_SECONDS = 1;

  /** Signs that a foot is not standing, each at the size that quarters a moment's weight. */
  private static final double ACCELERATION = 1.5;

  private static final double FORWARD_SWING = 0.5;
  private static final double TURNING = 2.5;

  /** A moment this many seconds away counts half. */
  private static final double NEARBY_SECONDS = 0.35;

  /** How firmly the bias is held at zero, in seconds squared. */
  private static final double BIAS_DOUBT = 0.05;

  private final SensorTrack track;
  private final int limb;
  private final double now;
  private final double first;
  private final double last;

  /** Weighted sums of 1, time, its square, velocity, and velocity times time. */
  private double weights;

  private double times;
  private double squares;
  private final Vector3d velocities = new Vector3d();
  private final Vector3d moments = new Vector3d();

  /** Reads the track from {@code first} to {@code last}, in its seconds. */
  StrideEvidence(SensorTrack track, int limb, double now, double first, double last) {
    this.track = track;
    this.limb = limb;
    this.now = now;
    this.first = first;
    this.last = last;
    double end = Math.min(last, now + REACH_SECONDS);
    double start = Math.max(first, now - REACH_SECONDS) - 1e-4;
    SensorState next = track.at(end);
    SensorState middle = track.at(end - STEP_SECONDS);
    Vector3d nextPlace = ankle(next, limb);
    Vector3d middlePlace = ankle(middle, limb);
    for (int back = 2; end - back * STEP_SECONDS >= start; back++) {
      SensorState before = track.at(end - back * STEP_SECONDS);
      Vector3d beforePlace = ankle(before, limb);
      Vector3d push = new Vector3d(nextPlace).add(beforePlace).fma(-2, middlePlace);
      add(
          middle.seconds - now,
          nextPlace.sub(beforePlace).div(2 * STEP_SECONDS),
          stillness(push, Quaternions.between(before.turn(limb), next.turn(limb))));
      next = middle;
      nextPlace = middlePlace;
      middle = before;
      middlePlace = beforePlace;
    }
  }

  /** For a sensor that is worn about the middle of the lower leg. */
  static Vector3d ankle(SensorState moment, int limb) {
    return moment.point(limb, 0, -0.24, 0);
  }

  /** From 0 where the foot never stood to about 2.5 where it did all the while. */
  double certainty() {
    return Math.sqrt(Math.sqrt(3 * weights));
  }

  /** The mean velocity in model space between two times, in seconds from now. */
  Vector3d velocity(double fromNow, double toNow) {
    double from = Math.max(first, now + fromNow);
    double to = Math.min(last, now + toNow);
    if (to - from < 1e-3 || weights == 0) {
      return new Vector3d();
    }
    double meanTime = times / weights;
    Vector3d mean = velocities.div(weights, new Vector3d());
    Vector3d bias =
        moments
            .div(weights, new Vector3d())
            .fma(-meanTime, mean)
            .div(squares / weights - meanTime * meanTime + BIAS_DOUBT);
    return ankle(track.at(to), limb)
        .sub(ankle(track.at(from), limb))
        .div(to - from)
        .sub(mean)
        .fma(meanTime - ((from + to) / 2 - now), bias);
  }

  private static double stillness(Vector3d secondDifference, Quaterniond turn) {
    Vector3d spin = Quaternions.toVector(turn).div(2 * STEP_SECONDS);
    double push = secondDifference.length() / (STEP_SECONDS * STEP_SECONDS * ACCELERATION);
    double swing = Math.min(0, spin.x) / FORWARD_SWING;
    double doubt = 1 + push * push + swing * swing + spin.lengthSquared() / (TURNING * TURNING);
    return 1 / (doubt * doubt);
  }

  private void add(double time, Vector3d velocity, double stillness) {
    double weight = stillness / (1 + time * time / (NEARBY_SECONDS * NEARBY_SECONDS));
    weights += weight;
    times += weight * time;
    squares += weight * time * time;
    velocities.fma(weight, velocity);
    moments.fma(weight * time, velocity);
  }
}
