package org.bonestream.fusion;

import org.joml.Matrix2d;

/**
 * The joints' velocities in one camera's picture at even steps, ready to be compared with
 * another's. Any two cameras share one direction in space, the one across both lines of sight, and
 * at the right lag the speeds along it agree. Canonical correlation finds that direction, so this
 * needs no calibration and survives a wrong one.
 */
final class Velocities {
  static final long STEP_US = 16_667;

  private static final int JOINTS = Anatomy.JOINTS.length;
  private static final int WIDTH = 2 * JOINTS;

  /** Faster than this, in body sizes a second, a joint counts no more: it may be a glitch. */
  private static final double BRISK = 2;

  /** The least shared movement: in squared body sizes a second, summed over joints and steps. */
  private static final double LEAST_ENERGY = 20;

  /** Keeps a direction in which nothing moves from being blown up. */
  private static final double RIDGE = 0.02;

  /** x and y of each joint of each step, weighted; zero where unknown. */
  private final float[] values;

  /**
   * @param raw x and y of each joint of each step, in body sizes a second
   * @param weights of each joint of each step; 0 where it is unknown
   * @param meanReach the mean velocity over about so many steps each way is taken off
   */
  Velocities(float[] raw, float[] weights, int meanReach) {
    values = new float[raw.length];
    int steps = steps();
    double[][] sums = new double[3][steps];
    for (int j = 0; j < JOINTS; j++) {
      for (int step = 0; step < steps; step++) {
        int at = step * JOINTS + j;
        sums[0][step] = weights[at] * raw[2 * at];
        sums[1][step] = weights[at] * raw[2 * at + 1];
        sums[2][step] = weights[at];
      }
      for (double[] sum : sums) {
        blur(sum, meanReach);
      }
      for (int step = 0; step < steps; step++) {
        int at = step * JOINTS + j;
        if (weights[at] > 0) {
          double x = raw[2 * at] - sums[0][step] / sums[2][step];
          double y = raw[2 * at + 1] - sums[1][step] / sums[2][step];
          double scale = weights[at] / Math.sqrt(1 + (x * x + y * y) / (BRISK * BRISK));
          values[2 * at] = (float) (scale * x);
          values[2 * at + 1] = (float) (scale * y);
        }
      }
    }
  }

  int steps() {
    return values.length / WIDTH;
  }

  double energy() {
    double sum = 0;
    for (float value : values) {
      sum += value * value;
    }
    return sum;
  }

  /**
   * From 0 to 1, with another camera's velocities so many steps later. It shrinks where the two
   * overlap in less than {@code enough} energy, as chance then plays in.
   */
  double correlation(Velocities later, int lag, double enough) {
    double axx = 0;
    double axy = 0;
    double ayy = 0;
    double bxx = 0;
    double bxy = 0;
    double byy = 0;
    double xx = 0;
    double xy = 0;
    double yx = 0;
    double yy = 0;
    int shift = lag * WIDTH;
    int end = Math.min(values.length, later.values.length - shift);
    for (int at = Math.max(0, -shift); at < end; at += 2) {
      double ax = values[at];
      double ay = values[at + 1];
      double bx = later.values[at + shift];
      double by = later.values[at + shift + 1];
      if (ay != 0 && by != 0) {
        axx += ax * ax;
        axy += ax * ay;
        ayy += ay * ay;
        bxx += bx * bx;
        bxy += bx * by;
        byy += by * by;
        xx += ax * bx;
        xy += ax * by;
        yx += ay * bx;
        yy += ay * by;
      }
    }
    double energy = Math.sqrt((axx + ayy) * (bxx + byy));
    if (energy < LEAST_ENERGY) {
      return 0;
    }
    Matrix2d a = whitening(axx, axy, ayy);
    Matrix2d b = whitening(bxx, bxy, byy);
    Matrix2d product = a.mul(new Matrix2d(xx, yx, xy, yy)).mul(b).mul(new Matrix2d(xx, xy, yx, yy));
    double half = (product.m00 + product.m11) / 2;
    double largest = half + Math.sqrt(Math.max(0, half * half - product.determinant()));
    return Math.sqrt(largest * Math.min(1, energy / enough));
  }

  private static Matrix2d whitening(double xx, double xy, double yy) {
    double ridge = RIDGE * (xx + yy);
    return new Matrix2d(xx + ridge, xy, xy, yy + ridge).invert();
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
