package org.bonestream.math;

/** Soft steps and decays in plain arithmetic, which gives the same bits on every JVM. */
public final class Ramps {
  private Ramps() {}

  /** 0 up to {@code from}, 1 from {@code to} on, and a straight line between. NaN gives 0. */
  public static double ramp(double value, double from, double to) {
    double share = (value - from) / (to - from);
    return share > 0 ? (share < 1 ? share : 1) : 0;
  }

  /** The value, held within plus and minus {@code limit}. */
  public static double within(double value, double limit) {
    return value > limit ? limit : value < -limit ? -limit : value;
  }

  /**
   * How much of the way to its target a first-order lag goes in this time: {@code 1 - exp(-seconds
   * / lag)} to within 0.02. A lag of 0 gives 1, and an infinite one 0.
   */
  public static double share(double seconds, double lag) {
    if (lag == 0) {
      return 1;
    }
    double x = seconds / lag;
    return 1 - 1 / (1 + x * (1 + x * (0.5 + x / 5)));
  }
}
