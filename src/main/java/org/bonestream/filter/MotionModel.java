package org.bonestream.filter;

/**
 * How a tracked vector is expected to move, and how well it is measured. The vector speeds up at
 * random, and more so when it is moving already: that keeps a still pose calm and a punch sharp.
 *
 * @param noise the error of one sample at 30 a second, in the vector's units
 * @param calm the spectral density of its acceleration at rest, in units squared over seconds cubed
 * @param bySpeed what each unit of squared speed adds to that
 * @param bySurprise what each unit of squared surprise adds: the recent miss of the prediction when
 *     live, and the acceleration over 1/30 s when looking both ways
 * @param coastSeconds how long its velocity lasts when nothing is measured
 * @param topSpeed a sample that is farther off than this speed explains is taken for a spike
 */
public record MotionModel(
    double noise,
    double calm,
    double bySpeed,
    double bySurprise,
    double coastSeconds,
    double topSpeed) {

  /** The step for which {@link #noise} is stated, in seconds. */
  static final double USUAL_STEP = 1 / 30.0;

  /** The same with about {@code strength} times as long a memory. */
  public MotionModel slowed(double strength) {
    return new MotionModel(
        noise * strength * strength, calm, bySpeed, bySurprise, coastSeconds, topSpeed);
  }

  /** The variance of a sample. Closer samples share their errors, so each counts for less. */
  double variance(double seconds, double weight) {
    return noise * noise * USUAL_STEP / (Math.min(seconds, 4 * USUAL_STEP) * weight);
  }

  /** How far a sample may be from what was expected, this long after the last. */
  double plausibleMiss(double seconds) {
    return topSpeed * Math.max(seconds, USUAL_STEP);
  }
}
