package org.bonestream.fusion.sync;

import org.bonestream.fusion.camera.Geometry;

/**
 * The quick part of the joints' speeds in two pictures, which should be the same but for a lag. The
 * slow part is left out, because a detector's errors drift as the performer turns.
 */
final class SpeedCorrelation {
  private static final int JOINTS = KeypointSeries.JOINTS;

  /** The mean speed over about so many steps each way is the slow part. */
  private static final int TREND_RADIUS_STEPS = 30;

  /** And over so many it takes out the detector's jitter. */
  private static final int SMOOTHING_RADIUS_STEPS = 3;

  /** Faster than this, in body sizes a second, a joint counts no more: it may be a glitch. */
  private static final double SATURATION_SPEED = 1;

  private final float[] first;
  private final float[] second;

  /** Takes the second movement to be about so many steps behind the first. */
  SpeedCorrelation(
      KeypointSeries first, KeypointSeries second, FundamentalMatrix geometry, int lag) {
    this.first = bandPass(geometry.firstSpeeds(first, second, lag), first.weights());
    this.second = bandPass(geometry.secondSpeeds(first, second, lag), second.weights());
  }

  /**
   * How well the two agree at a lag.
   *
   * @param correlation from -1 to 1
   * @param energy the movement that both saw: squared speeds, summed over joints and steps
   * @param seconds for how long both saw a whole body, or the like in parts of one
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

  /** A joint's running mean over about so many steps each way. */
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

  /** Twice forwards and backwards with a decay, which comes close to a bell curve. */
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
