package org.bonestream.math;

/**
 * Ramps, clamps and exponential decays in plain arithmetic, which gives the same bits on every JVM.
 */
public final class Ramps {
  private Ramps() {}

  /**
   * Rises linearly from 0 at {@code from} to 1 at {@code to}, and is constant beyond both. NaN
   * gives 0.
   */
  public static double ramp(double value, double from, double to) {
    double fraction = (value - from) / (to - from);
    return fraction > 0 ? (fraction < 1 ? fraction : 1) : 0;
  }

  /** The value, clamped to plus and minus {@code limit}. */
  public static double clamp(double value, double limit) {
    return value > limit ? limit : value < -limit ? -limit : value;
  }

  /**
   * The fraction of the way to its target that a first-order low-pass filter covers in this time:
   * {@code 1 - exp(-seconds / timeConstant)}, to within 0.02. A time constant of 0 gives 1, and an
   * infinite one gives 0.
   */
  public static double lagFraction(double seconds, double timeConstant) {
    if (timeConstant == 0) {
      return 1;
    }
    double x = seconds / timeConstant;
    return 1 - 1 / (1 + x * (1 + x * (0.5 + x / 5)));
  }
}
