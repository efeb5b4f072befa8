package org.bonestream.fusion.sync;

import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.bonestream.fusion.camera.Geometry;

/**
 * The one equation that ties a point's places in two pictures together, fitted to the joints
 * themselves. It needs no calibration, and so survives a wrong one. With (x, y) in the first
 * picture and (u, v) in the second, it weighs x, y, u, v, xu, xv, yu, yv and 1 to a sum of zero.
 */
final class FundamentalMatrix {
  private static final int TERMS = 9;
  private static final int LINEAR = 4;

  /** Neighbouring steps say the same, so only about this many are used. */
  private static final int STEPS = 60;

  /** Keeps the products' weights, which stand for perspective, near zero unless they are needed. */
  private static final double RIDGE = 1e-4;

  /** The error, in body sizes, at which a joint counts half. */
  private static final double OUTLIER = 0.08;

  private static final int ROUNDS = 2;

  private final double[] k = new double[TERMS];

  private FundamentalMatrix() {}

  /** For cameras that are both upright and far away: heights in the two pictures are equal. */
  static FundamentalMatrix level() {
    FundamentalMatrix level = new FundamentalMatrix();
    level.k[1] = Math.sqrt(0.5);
    level.k[3] = -Math.sqrt(0.5);
    return level;
  }

  /** Takes the second movement to be so many steps behind the first. */
  static FundamentalMatrix fit(KeypointSeries first, KeypointSeries second, int lag) {
    FundamentalMatrix fitted = new FundamentalMatrix();
    int stride = Math.max(1, first.steps() / STEPS);
    double[] terms = new double[TERMS];
    for (int round = 0; round < ROUNDS; round++) {
      double[][] sums = new double[TERMS][TERMS];
      int end = Math.min(first.steps(), first.steps() - lag);
      for (int step = Math.max(0, -lag); step < end; step += stride) {
        for (int a = step * KeypointSeries.JOINTS; a < (step + 1) * KeypointSeries.JOINTS; a++) {
          int b = a + lag * KeypointSeries.JOINTS;
          double error =
              fitted.error(first.x()[a], first.y()[a], second.x()[b], second.y()[b], terms);
          double weight =
              first.weights()[a]
                  * second.weights()[b]
                  * Geometry.trust(Geometry.square(error / OUTLIER));
          for (int i = 0; i < TERMS; i++) {
            for (int j = 0; j <= i; j++) {
              sums[i][j] += weight * terms[i] * terms[j];
            }
          }
        }
      }
      if (!(sums[TERMS - 1][TERMS - 1] > TERMS)) {
        return level();
      }
      fitted.solve(sums);
    }
    return fitted;
  }

  /**
   * How fast each joint of the first picture crosses the lines that the two pictures share. At the
   * right lag this equals {@link #secondSpeeds}.
   */
  float[] firstSpeeds(KeypointSeries first, KeypointSeries second, int lag) {
    return speeds(first, second, lag, new double[] {k[0], k[4], k[5], k[1], k[6], k[7]});
  }

  float[] secondSpeeds(KeypointSeries first, KeypointSeries second, int lag) {
    return speeds(second, first, -lag, new double[] {-k[2], -k[4], -k[6], -k[3], -k[5], -k[7]});
  }

  private static float[] speeds(
      KeypointSeries own, KeypointSeries other, int lag, double[] slopes) {
    float[] speeds = new float[own.weights().length];
    for (int at = 0; at < speeds.length; at++) {
      int there = at + lag * KeypointSeries.JOINTS;
      boolean inside = there >= 0 && there < speeds.length;
      double x = inside ? other.x()[there] : 0;
      double y = inside ? other.y()[there] : 0;
      speeds[at] =
          (float)
              (own.speedX()[at] * (slopes[0] + slopes[1] * x + slopes[2] * y)
                  + own.speedY()[at] * (slopes[3] + slopes[4] * x + slopes[5] * y));
    }
    return speeds;
  }

  private double error(double x, double y, double u, double v, double[] terms) {
    terms[0] = x;
    terms[1] = y;
    terms[2] = u;
    terms[3] = v;
    terms[4] = x * u;
    terms[5] = x * v;
    terms[6] = y * u;
    terms[7] = y * v;
    terms[8] = 1;
    double sum = 0;
    for (int i = 0; i < TERMS; i++) {
      sum += k[i] * terms[i];
    }
    return sum;
  }

  /** The least squares whose linear weights have length 1, from the lower triangle of the sums. */
  private void solve(double[][] sums) {
    double ridge = RIDGE * sums[TERMS - 1][TERMS - 1];
    for (int last = TERMS - 1; last >= LINEAR; last--) {
      sums[last][last] += last < TERMS - 1 ? ridge : 0;
      for (int i = 0; i < last; i++) {
        for (int j = 0; j <= i; j++) {
          sums[i][j] -= sums[last][i] * sums[last][j] / sums[last][last];
        }
      }
    }
    double[][] linear = new double[LINEAR][LINEAR];
    for (int i = 0; i < LINEAR; i++) {
      for (int j = 0; j < LINEAR; j++) {
        linear[i][j] = sums[Math.max(i, j)][Math.min(i, j)];
      }
    }
    double[] least =
        new SingularValueDecomposition(new Array2DRowRealMatrix(linear, false))
            .getV()
            .getColumn(LINEAR - 1);
    System.arraycopy(least, 0, k, 0, LINEAR);
    for (int i = LINEAR; i < TERMS; i++) {
      k[i] = 0;
      for (int j = 0; j < i; j++) {
        k[i] -= sums[i][j] * k[j] / sums[i][i];
      }
    }
  }
}
