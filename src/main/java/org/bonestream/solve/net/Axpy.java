package org.bonestream.solve.net;

/**
 * Adds a weighted sum of rows to a vector: the one kernel of inference and training. The JIT
 * vectorises this form, where it would not reorder a dot product, and the order of the sums is
 * fixed, so the bits do not depend on the processor. Not thread-safe.
 */
public final class Axpy {
  private final int[] used;

  public Axpy(int maxRows) {
    used = new int[maxRows];
  }

  /** {@code sum += factors[i] * rows[i]} over all rows. A factor of zero costs nothing. */
  public void add(float[] factors, float[][] rows, float[] sum) {
    int count = 0;
    for (int row = 0; row < rows.length; row++) {
      used[count] = row;
      // Without a branch: after a ReLU, zeros fall at random.
      count += -(Float.floatToRawIntBits(factors[row]) & Integer.MAX_VALUE) >>> 31;
    }
    int at = 0;
    for (; at + 4 <= count; at += 4) {
      int a = used[at];
      int b = used[at + 1];
      int c = used[at + 2];
      int d = used[at + 3];
      four(sum, factors[a], rows[a], factors[b], rows[b], factors[c], rows[c], factors[d], rows[d]);
    }
    for (; at < count; at++) {
      one(sum, factors[used[at]], rows[used[at]]);
    }
  }

  public static void one(float[] sum, float factor, float[] row) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += factor * row[i];
    }
  }

  private static void four(
      float[] sum, float a, float[] p, float b, float[] q, float c, float[] r, float d, float[] s) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += (a * p[i] + b * q[i]) + (c * r[i] + d * s[i]);
    }
  }
}
