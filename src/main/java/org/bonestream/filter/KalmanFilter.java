package org.bonestream.filter;

import org.bonestream.math.Ramps;
import org.joml.Vector3d;

/**
 * A Kalman filter (Kalman, 1960) for the position and velocity of a vector. The velocity decays
 * exponentially and is driven by white-noise acceleration. The three components share one 2 by 2
 * covariance matrix.
 */
final class KalmanFilter {
  /** The velocity's variance at the first measurement, in units of (noise per second) squared. */
  private static final double INITIAL_VELOCITY_VARIANCE = 50 * 50;

  final Vector3d position = new Vector3d();
  final Vector3d velocity = new Vector3d();
  double positionVariance;
  double covariance;
  double velocityVariance;

  /** The fraction of the velocity that the last prediction kept. */
  double velocityDecay;

  /** The time for which the velocity acted in the last prediction, allowing for its decay. */
  double effectiveSeconds;

  void initialize(double[] values, int at, double weight, MotionModel model) {
    position.set(values[at], values[at + 1], values[at + 2]);
    velocity.zero();
    positionVariance = model.measurementVariance(MotionModel.REFERENCE_STEP_SECONDS, weight);
    covariance = 0;
    velocityVariance = INITIAL_VELOCITY_VARIANCE * model.noise() * model.noise();
  }

  void set(KalmanFilter other) {
    position.set(other.position);
    velocity.set(other.velocity);
    positionVariance = other.positionVariance;
    covariance = other.covariance;
    velocityVariance = other.velocityVariance;
    velocityDecay = other.velocityDecay;
    effectiveSeconds = other.effectiveSeconds;
  }

  /** Predicts the position and velocity. {@link #predictCovariance} must follow. */
  void predictState(double seconds, MotionModel model) {
    double decayed = Ramps.lagFraction(seconds, model.coastSeconds());
    velocityDecay = 1 - decayed;
    effectiveSeconds = model.coastSeconds() * decayed;
    position.fma(effectiveSeconds, velocity);
    velocity.mul(velocityDecay);
  }

  /** Predicts the covariance, for process noise (random acceleration) of this spectral density. */
  void predictCovariance(double seconds, double density) {
    double propagated = covariance + effectiveSeconds * velocityVariance;
    double processNoise = density * effectiveSeconds;
    positionVariance +=
        effectiveSeconds * (covariance + propagated)
            + processNoise * effectiveSeconds * seconds / 3;
    covariance = velocityDecay * propagated + processNoise * effectiveSeconds / 2;
    velocityVariance = velocityDecay * velocityDecay * velocityVariance + processNoise;
  }

  /** Updates the estimate with a measurement that has this {@link #residual} and variance. */
  void update(Vector3d residual, double variance) {
    double inverse = 1 / (positionVariance + variance);
    position.fma(positionVariance * inverse, residual);
    velocity.fma(covariance * inverse, residual);
    velocityVariance -= covariance * covariance * inverse;
    positionVariance *= variance * inverse;
    covariance *= variance * inverse;
  }

  /** The measurement that starts at {@code values[at]}, less the estimated position. */
  Vector3d residual(double[] values, int at, Vector3d dest) {
    return dest.set(values[at], values[at + 1], values[at + 2]).sub(position);
  }

  void store(double[] values, int at) {
    values[at] = position.x;
    values[at + 1] = position.y;
    values[at + 2] = position.z;
  }
}
