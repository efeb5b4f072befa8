package org.bonestream.fusion.sync;

import org.bonestream.fusion.camera.Geometry;

/**
 * The quick part of the joints' speeds in two pictures, which should be the same but for a lag. The
 * slow part is left out, because a detector's errors drift as the performer turns.
 */
final class SpeedCorrelation {
  private static final int JOINTS = KeypointSeries.JOINTS;

  /** The mean speed over about so many steps each way is the slow part. */
  private static final int SLOW_STEPS = 30;

  /** And over so many it takes out the detector's jitter. */
  private static final int CALM_STEPS = 3;

  /** Faster than this, in body sizes a second, a joint counts no more: it may be a glitch. */
  private static final double BRISK = 1;

  private final float[] first;
  private final float[] second;

  /** Takes the second movement to be about so many steps behind the first. */
  SpeedCorrelation(
      KeypointSeries first, KeypointSeries second, FundamentalMatrix geometry, int lag) {
    this.first = quick(geometry.firstSpeeds(first, second, lag), first.weights());
    this.second = quick(geometry.secondSpeeds(first, second, lag), second.weights());
  }

  /**
   * How well the two agree at a lag.
   *
   * @param correlation from -1 to 1
   * @param energy the movement that both saw: squared speeds, summed over joints and steps
   * @param seconds for how long both saw a whole body, or the like in parts of one
   */
  record Agreement(double correlation, double energy, double seconds) {}

  Agreement at(int lag) {
    double own = 0;
    double other = 0;
    double both = 0;
    int count = 0;
    int shift = lag * JOINTS;
    int end = Math.min(first.length, second.length - shift);
    for (int at = Math.max(0, -shift); at < end; at++) {
      double a = first[at];
      double b = second[at + shift];
      if (a != 0 && b != 0) {
        own += a * a;
        other += b * b;
        both += a * b;
        count++;
      }
    }
    double energy = Math.sqrt(own * other);
    return new Agreement(
        energy > 0 ? both / energy : 0, energy, count * (KeypointSeries.STEP_US / 1e6) / JOINTS);
  }

  private static float[] quick(float[] speeds, float[] weights) {
    int steps = speeds.length / JOINTS;
    for (int j = 0; j < JOINTS; j++) {
      double[] calm = mean(speeds, weights, j, CALM_STEPS);
      double[] slow = mean(speeds, weights, j, SLOW_STEPS);
      for (int step = 0; step < steps; step++) {
        int at = step * JOINTS + j;
        double speed = weights[at] > 0 ? calm[step] - slow[step] : 0;
        speeds[at] = (float) (weights[at] * speed / Math.sqrt(1 + Geometry.square(speed / BRISK)));
      }
    }
    return speeds;
  }

  /** A joint's running mean over about so many steps each way. */
  private static double[] mean(float[] speeds, float[] weights, int joint, int reach) {
    double[] sums = new double[speeds.length / JOINTS];
    double[] totals = new double[sums.length];
    for (int step = 0; step < sums.length; step++) {
      totals[step] = weights[step * JOINTS + joint];
      sums[step] = totals[step] * speeds[step * JOINTS + joint];
    }
    blur(sums, reach);
    blur(totals, reach);
    for (int step = 0; step < sums.length; step++) {
      sums[step] /= totals[step];
    }
    return sums;
  }

  /** Twice forwards and backwards with a decay, which comes close to a bell curve. */
  private static void blur(double[] series, int reach) {
    double keep = reach / (reach + 2.0);
    for (int pass = 0; pass < 4; pass++) {
      double carried = 0;
      for (int i = 0; i < series.length; i++) {
        int at = pass % 2 == 0 ? i : series.length - 1 - i;
        carried = keep * carried + (1 - keep) * series[at];
        series[at] = carried;
      }
    }
  }
}
