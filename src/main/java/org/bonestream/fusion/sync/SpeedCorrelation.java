package org.bonestream.fusion.sync;

import org.bonestream.fusion.camera.Geometry;

/**
 * The normalised cross-correlation of the joints' speeds across the epipolar lines of two views,
 * which should be equal but for a lag. The speeds are band-pass filtered: the high frequencies are
 * the detector's jitter, and the low ones hold its errors, which drift as the performer turns. This
 * choice of signal is our own heuristic.
 */
final class SpeedCorrelation {
  private static final int JOINTS = KeypointSeries.JOINTS;

  /** The running mean over about this many steps each way is the trend, which is subtracted. */
  private static final int TREND_RADIUS_STEPS = 30;

  /** The running mean over about this many steps each way removes the jitter. */
  private static final int SMOOTHING_RADIUS_STEPS = 3;

  /** Speeds saturate softly at this many body sizes a second, so that a glitch cannot dominate. */
  private static final double SATURATION_SPEED = 1;

  private final float[] first;
  private final float[] second;

  /**
   * Prepares the signals, given that the second series is about {@code lag} steps behind the first.
   */
  SpeedCorrelation(
      KeypointSeries first, KeypointSeries second, FundamentalMatrix geometry, int lag) {
    this.first = bandPass(geometry.firstSpeeds(first, second, lag), first.weights());
    this.second = bandPass(geometry.secondSpeeds(first, second, lag), second.weights());
  }

  /**
   * How well the two signals agree at one lag.
   *
   * @param correlation from -1 to 1
   * @param energy the geometric mean of the two sums of squared speeds, over joints and steps
   * @param seconds for how long both cameras saw a joint, averaged over the joints
   */
  record CorrelationScore(double correlation, double energy, double seconds) {}

  CorrelationScore at(int lag) {
    double firstEnergy = 0;
    double secondEnergy = 0;
    double product = 0;
    int count = 0;
    int shift = lag * JOINTS;
    int end = Math.min(first.length, second.length - shift);
    for (int at = Math.max(0, -shift); at < end; at++) {
      double a = first[at];
      double b = second[at + shift];
      if (a != 0 && b != 0) {
        firstEnergy += a * a;
        secondEnergy += b * b;
        product += a * b;
        count++;
      }
    }
    double energy = Math.sqrt(firstEnergy * secondEnergy);
    return new CorrelationScore(
        energy > 0 ? product / energy : 0, energy, count * (KeypointSeries.STEP_US / 1e6) / JOINTS);
  }

  /** Filters, saturates and weights the speeds in place. */
  private static float[] bandPass(float[] speeds, float[] weights) {
    int steps = speeds.length / JOINTS;
    for (int j = 0; j < JOINTS; j++) {
      double[] smoothed = runningMean(speeds, weights, j, SMOOTHING_RADIUS_STEPS);
      double[] trend = runningMean(speeds, weights, j, TREND_RADIUS_STEPS);
      for (int step = 0; step < steps; step++) {
        int at = step * JOINTS + j;
        double speed = weights[at] > 0 ? smoothed[step] - trend[step] : 0;
        speeds[at] =
            (float)
                (weights[at] * speed / Math.sqrt(1 + Geometry.square(speed / SATURATION_SPEED)));
      }
    }
    return speeds;
  }

  /** A joint's weighted running mean over about {@code radius} steps each way. */
  private static double[] runningMean(float[] speeds, float[] weights, int joint, int radius) {
    double[] sums = new double[speeds.length / JOINTS];
    double[] weightSums = new double[sums.length];
    for (int step = 0; step < sums.length; step++) {
      weightSums[step] = weights[step * JOINTS + joint];
      sums[step] = weightSums[step] * speeds[step * JOINTS + joint];
    }
    blur(sums, radius);
    blur(weightSums, radius);
    for (int step = 0; step < sums.length; step++) {
      sums[step] /= weightSums[step];
    }
    return sums;
  }

  /** Approximates a Gaussian blur by an exponential filter, run forwards and backwards twice. */
  private static void blur(double[] series, int radius) {
    double decay = radius / (radius + 2.0);
    for (int pass = 0; pass < 4; pass++) {
      double state = 0;
      for (int i = 0; i < series.length; i++) {
        int at = pass % 2 == 0 ? i : series.length - 1 - i;
        state = decay * state + (1 - decay) * series[at];
        series[at] = state;
      }
    }
  }
}
