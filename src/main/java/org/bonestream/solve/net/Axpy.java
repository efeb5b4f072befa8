package org.bonestream.solve.net;

/**
 * Adds a weighted sum of rows to a vector, like the {@code axpy} of BLAS. It is the one kernel of
 * inference and training. The JIT vectorizes this form, where it would not reorder a dot product.
 * The order of the sums is fixed, so the bits do not depend on the processor. It is not
 * thread-safe.
 */
public final class Axpy {
  private final int[] nonZeroRows;

  public Axpy(int maxRows) {
    nonZeroRows = new int[maxRows];
  }

  /** {@code sum += factors[i] * rows[i]} over all rows. A factor of zero costs nothing. */
  public void add(float[] factors, float[][] rows, float[] sum) {
    int count = 0;
    for (int row = 0; row < rows.length; row++) {
      nonZeroRows[count] = row;
      // This counts a non-zero factor without a branch, since zeros after a ReLU fall at random.
      count += -(Float.floatToRawIntBits(factors[row]) & Integer.MAX_VALUE) >>> 31;
    }
    int at = 0;
    for (; at + 4 <= count; at += 4) {
      int a = nonZeroRows[at];
      int b = nonZeroRows[at + 1];
      int c = nonZeroRows[at + 2];
      int d = nonZeroRows[at + 3];
      addFourRows(
          sum, factors[a], rows[a], factors[b], rows[b], factors[c], rows[c], factors[d], rows[d]);
    }
    for (; at < count; at++) {
      addRow(sum, factors[nonZeroRows[at]], rows[nonZeroRows[at]]);
    }
  }

  public static void addRow(float[] sum, float factor, float[] row) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += factor * row[i];
    }
  }

  private static void addFourRows(
      float[] sum, float a, float[] p, float b, float[] q, float c, float[] r, float d, float[] s) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += (a * p[i] + b * q[i]) + (c * r[i] + d * s[i]);
    }
  }
}
