package org.bonestream.fusion.camera;

import java.util.Arrays;

/** A growing list of numbers to take a median of. It ignores what is not finite. */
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

  /** NaN when there are none. */
  public double median() {
    return quantile(0.5);
  }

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
