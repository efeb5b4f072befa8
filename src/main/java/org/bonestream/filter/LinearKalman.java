package org.bonestream.filter;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;

/**
 * A Kalman filter (Kalman, 1960) for any small linear model, which is stated one scalar step at a
 * time. It can record its steps for a backward pass that smooths without inverting a matrix, as in
 * the modified Bryson-Frazier smoother.
 */
public final class LinearKalman implements Stateful {
  private final int size;
  private final double[] state;
  private final double[][] covariance;
  private final boolean recording;
  private List<Consumer<double[]>> adjointSteps = new ArrayList<>();

  /** The filter's first states at one time, and what it takes to smooth them. */
  public static final class FilteredState {
    private final double[] values;
    private final double[][] covarianceRows;
    private final List<Consumer<double[]>> adjointSteps;

    private FilteredState(
        double[] values, double[][] covarianceRows, List<Consumer<double[]>> adjointSteps) {
      this.values = values;
      this.covarianceRows = covarianceRows;
      this.adjointSteps = adjointSteps;
    }

    /**
     * Gives the smoothed values. Call it for the latest time first, with a zero {@code adjoint} of
     * the filter's size, which it carries back to the time before.
     */
    public double[] smoothed(double[] adjoint) {
      double[] smoothed = values.clone();
      for (int i = 0; i < smoothed.length; i++) {
        smoothed[i] += dot(covarianceRows[i], adjoint);
      }
      for (int step = adjointSteps.size() - 1; step >= 0; step--) {
        adjointSteps.get(step).accept(adjoint);
      }
      return smoothed;
    }
  }

  /**
   * All states start at 0, and are certain. A {@code recording} filter needs a {@link #snapshot} at
   * each time.
   */
  public LinearKalman(int size, boolean recording) {
    this.size = size;
    this.recording = recording;
    state = new double[size];
    covariance = new double[size][size];
  }

  public double value(int index) {
    return state[index];
  }

  public double variance(int index) {
    return covariance[index][index];
  }

  /** Adds a random amount with this mean and variance to a state. */
  public void add(int index, double mean, double variance) {
    state[index] += mean;
    covariance[index][index] += variance;
  }

  /** Replaces a state by {@code kept} times itself plus {@code factor} times another. */
  public void mix(int index, double kept, int other, double factor) {
    state[index] = kept * state[index] + factor * state[other];
    for (int i = 0; i < size; i++) {
      covariance[index][i] = kept * covariance[index][i] + factor * covariance[other][i];
    }
    for (double[] row : covariance) {
      row[index] = kept * row[index] + factor * row[other];
    }
    if (recording) {
      adjointSteps.add(
          adjoint -> {
            double own = adjoint[index];
            adjoint[index] = kept * own;
            adjoint[other] += factor * own;
          });
    }
  }

  /**
   * Takes a measurement of the states' sum with these weights, which must not change afterwards.
   */
  public void measure(double[] weights, double measured, double variance) {
    double[] shared = new double[size];
    for (int j = 0; j < size; j++) {
      for (int i = 0; weights[j] != 0 && i < size; i++) {
        shared[i] += weights[j] * covariance[j][i];
      }
    }
    double precision = 1 / (dot(weights, shared) + variance);
    double residual = measured - dot(weights, state);
    for (int i = 0; i < size; i++) {
      state[i] += precision * shared[i] * residual;
      for (int j = 0; shared[i] != 0 && j < size; j++) {
        covariance[i][j] -= precision * (shared[i] * shared[j]);
      }
    }
    if (recording) {
      adjointSteps.add(
          adjoint -> {
            double factor = precision * (residual - dot(shared, adjoint));
            for (int i = 0; i < size; i++) {
              adjoint[i] += factor * weights[i];
            }
          });
    }
  }

  /** The first {@code count} states as they are now, with the steps since the last snapshot. */
  public FilteredState snapshot(int count) {
    double[][] rows = new double[count][];
    Arrays.setAll(rows, i -> covariance[i].clone());
    FilteredState now = new FilteredState(Arrays.copyOf(state, count), rows, adjointSteps);
    adjointSteps = new ArrayList<>();
    return now;
  }

  private static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.numbers(state);
    for (double[] row : covariance) {
      io.numbers(row);
    }
  }
}
