package org.bonestream.fusion.camera;

import java.util.Arrays;

/**
 * Collects numbers to take their median or another quantile. It ignores those that are not finite.
 */
public final class Quantiles {
  private double[] values = new double[32];
  private int count;

  public void add(double value) {
    if (Double.isFinite(value)) {
      if (count == values.length) {
        values = Arrays.copyOf(values, 2 * count);
      }
      values[count++] = value;
    }
  }

  public int count() {
    return count;
  }

  /** The median, or NaN if there are no numbers. */
  public double median() {
    return quantile(0.5);
  }

  /**
   * Interpolates linearly from the minimum at 0 to the maximum at 1; NaN if there are no numbers.
   */
  public double quantile(double fraction) {
    if (count == 0) {
      return Double.NaN;
    }
    Arrays.sort(values, 0, count);
    double rank = fraction * (count - 1);
    int below = (int) rank;
    int above = Math.min(below + 1, count - 1);
    return values[below] + (rank - below) * (values[above] - values[below]);
  }
}
