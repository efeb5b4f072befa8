package org.bonestream.filter;

/**
 * The process and measurement noise of one filtered vector. The process noise grows when the vector
 * is moving already, which keeps a still pose steady and a punch sharp.
 *
 * @param noise the standard deviation of one measurement at 30 Hz, in the vector's units
 * @param baseDensity the spectral density of its acceleration at rest, in units squared over
 *     seconds cubed
 * @param speedGain what each unit of squared speed adds to that density
 * @param maneuverGain what each unit of squared maneuver adds to it. The maneuver is the mean of
 *     the recent residuals when live, and the acceleration times (1/30 s) squared when offline.
 * @param coastSeconds the time constant with which the velocity decays when nothing is measured
 * @param maxSpeed in units per second; a measurement that is farther off than this speed explains
 *     is an outlier
 */
public record MotionModel(
    double noise,
    double baseDensity,
    double speedGain,
    double maneuverGain,
    double coastSeconds,
    double maxSpeed) {

  /** The time step for which {@link #noise} is stated. */
  static final double REFERENCE_STEP_SECONDS = 1 / 30.0;

  /** This model with about {@code strength} times as long a memory. */
  public MotionModel withStrength(double strength) {
    return new MotionModel(
        noise * strength * strength, baseDensity, speedGain, maneuverGain, coastSeconds, maxSpeed);
  }

  /**
   * The variance of a measurement that comes this long after the last. Measurements that are close
   * in time share their errors, so each counts for less.
   */
  double measurementVariance(double seconds, double weight) {
    return noise
        * noise
        * REFERENCE_STEP_SECONDS
        / (Math.min(seconds, 4 * REFERENCE_STEP_SECONDS) * weight);
  }

  /** The largest plausible residual of a measurement that comes this long after the last. */
  double maxResidual(double seconds) {
    return maxSpeed * Math.max(seconds, REFERENCE_STEP_SECONDS);
  }
}
