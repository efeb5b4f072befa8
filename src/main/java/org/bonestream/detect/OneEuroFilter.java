package org.bonestream.detect;

/**
 * The 1€ filter (Casiez, Roussel and Vogel, 2012) on the points of a body's crop, with MediaPipe's
 * constants.
 */
final class OneEuroFilter {
  private static final double MIN_CUTOFF_HZ = 0.01;
  private static final double SPEED_CUTOFF_HZ = 1;

  /** Hertz for each body size a second. */
  private static final double BETA = 10;

  private final double[] raw;
  private final double[] smoothed;
  private final double[] speeds;
  private long lastUs;

  OneEuroFilter(double[] first, long us) {
    raw = first.clone();
    smoothed = first.clone();
    speeds = new double[first.length];
    lastUs = us;
  }

  double[] values() {
    return smoothed;
  }

  /** {@code bodySize} has the unit of the values. */
  void add(double[] values, long us, double bodySize) {
    double seconds = (double) (us - lastUs) / 1e6;
    lastUs = us;
    for (int i = 0; i < values.length; i++) {
      speeds[i] +=
          gain(SPEED_CUTOFF_HZ, seconds) * ((values[i] - raw[i]) / seconds / bodySize - speeds[i]);
      smoothed[i] +=
          gain(MIN_CUTOFF_HZ + BETA * Math.abs(speeds[i]), seconds) * (values[i] - smoothed[i]);
      raw[i] = values[i];
    }
  }

  private static double gain(double cutoffHz, double seconds) {
    return 1 / (1 + 1 / (2 * Math.PI * cutoffHz * seconds));
  }
}
