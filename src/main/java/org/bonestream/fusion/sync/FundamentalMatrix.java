package org.bonestream.fusion.sync;

import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.bonestream.fusion.camera.Geometry;

/**
 * The fundamental matrix of two views, fitted to the performer's joints. It needs no calibration,
 * and so survives a wrong one. With a joint at (x, y) in the first image and (u, v) in the second,
 * its nine coefficients weigh x, y, u, v, xu, xv, yu, yv and 1 to a sum of zero.
 *
 * <p>The fit minimises the algebraic error, as the normalised eight-point algorithm does (Hartley
 * 1997), but does not enforce rank 2. The Cauchy weights and the ridge that pulls it towards an
 * affine fundamental matrix are our own additions.
 */
final class FundamentalMatrix {
  private static final int TERMS = 9;
  private static final int LINEAR_TERMS = 4;

  /** Neighbouring time steps are nearly redundant, so only about this many are used. */
  private static final int SAMPLED_STEPS = 60;

  /**
   * Keeps the coefficients of the products, which model perspective, near zero unless they are
   * needed.
   */
  private static final double RIDGE = 1e-4;

  /** The algebraic error, in body sizes, at which a joint has half its weight. */
  private static final double OUTLIER_SCALE = 0.08;

  private static final int ITERATIONS = 2;

  private final double[] coefficients = new double[TERMS];

  private FundamentalMatrix() {}

  /** The matrix of two distant upright cameras, in whose images a joint is at the same height. */
  static FundamentalMatrix forLevelCameras() {
    FundamentalMatrix level = new FundamentalMatrix();
    level.coefficients[1] = Math.sqrt(0.5);
    level.coefficients[3] = -Math.sqrt(0.5);
    return level;
  }

  /**
   * Fits the matrix, given that the second series is {@code lag} steps behind the first. With too
   * few joints, it gives {@link #forLevelCameras}.
   */
  static FundamentalMatrix fit(KeypointSeries first, KeypointSeries second, int lag) {
    FundamentalMatrix fitted = new FundamentalMatrix();
    int stride = Math.max(1, first.steps() / SAMPLED_STEPS);
    double[] terms = new double[TERMS];
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
      double[][] scatter = new double[TERMS][TERMS];
      int end = Math.min(first.steps(), first.steps() - lag);
      for (int step = Math.max(0, -lag); step < end; step += stride) {
        for (int a = step * KeypointSeries.JOINTS; a < (step + 1) * KeypointSeries.JOINTS; a++) {
          int b = a + lag * KeypointSeries.JOINTS;
          double error =
              fitted.algebraicError(
                  first.x()[a], first.y()[a], second.x()[b], second.y()[b], terms);
          double weight =
              first.weights()[a]
                  * second.weights()[b]
                  * Geometry.cauchyWeight(Geometry.square(error / OUTLIER_SCALE));
          for (int i = 0; i < TERMS; i++) {
            for (int j = 0; j <= i; j++) {
              scatter[i][j] += weight * terms[i] * terms[j];
            }
          }
        }
      }
      if (!(scatter[TERMS - 1][TERMS - 1] > TERMS)) {
        return forLevelCameras();
      }
      fitted.solve(scatter);
    }
    return fitted;
  }

  /**
   * Each joint's signed speed across the epipolar lines in the first image, in body sizes a second.
   * At the true lag this equals {@link #secondSpeeds}.
   */
  float[] firstSpeeds(KeypointSeries first, KeypointSeries second, int lag) {
    return speeds(
        first,
        second,
        lag,
        new double[] {
          coefficients[0],
          coefficients[4],
          coefficients[5],
          coefficients[1],
          coefficients[6],
          coefficients[7]
        });
  }

  float[] secondSpeeds(KeypointSeries first, KeypointSeries second, int lag) {
    return speeds(
        second,
        first,
        -lag,
        new double[] {
          -coefficients[2],
          -coefficients[4],
          -coefficients[6],
          -coefficients[3],
          -coefficients[5],
          -coefficients[7]
        });
  }

  private static float[] speeds(
      KeypointSeries own, KeypointSeries other, int lag, double[] gradient) {
    float[] speeds = new float[own.weights().length];
    for (int at = 0; at < speeds.length; at++) {
      int otherAt = at + lag * KeypointSeries.JOINTS;
      boolean inside = otherAt >= 0 && otherAt < speeds.length;
      double x = inside ? other.x()[otherAt] : 0;
      double y = inside ? other.y()[otherAt] : 0;
      speeds[at] =
          (float)
              (own.velocityX()[at] * (gradient[0] + gradient[1] * x + gradient[2] * y)
                  + own.velocityY()[at] * (gradient[3] + gradient[4] * x + gradient[5] * y));
    }
    return speeds;
  }

  /** The left side of the epipolar constraint. It also fills {@code terms} with its nine terms. */
  private double algebraicError(double x, double y, double u, double v, double[] terms) {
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
      sum += coefficients[i] * terms[i];
    }
    return sum;
  }

  /**
   * Finds the least-squares coefficients whose linear part has unit length, from the lower triangle
   * of the terms' scatter matrix. It eliminates the other terms, and takes the smallest singular
   * vector of what remains.
   */
  private void solve(double[][] scatter) {
    double ridge = RIDGE * scatter[TERMS - 1][TERMS - 1];
    for (int last = TERMS - 1; last >= LINEAR_TERMS; last--) {
      scatter[last][last] += last < TERMS - 1 ? ridge : 0;
      for (int i = 0; i < last; i++) {
        for (int j = 0; j <= i; j++) {
          scatter[i][j] -= scatter[last][i] * scatter[last][j] / scatter[last][last];
        }
      }
    }
    double[][] linear = new double[LINEAR_TERMS][LINEAR_TERMS];
    for (int i = 0; i < LINEAR_TERMS; i++) {
      for (int j = 0; j < LINEAR_TERMS; j++) {
        linear[i][j] = scatter[Math.max(i, j)][Math.min(i, j)];
      }
    }
    double[] nullVector =
        new SingularValueDecomposition(new Array2DRowRealMatrix(linear, false))
            .getV()
            .getColumn(LINEAR_TERMS - 1);
    System.arraycopy(nullVector, 0, coefficients, 0, LINEAR_TERMS);
    for (int i = LINEAR_TERMS; i < TERMS; i++) {
      coefficients[i] = 0;
      for (int j = 0; j < i; j++) {
        coefficients[i] -= scatter[i][j] * coefficients[j] / scatter[i][i];
      }
    }
  }
}
