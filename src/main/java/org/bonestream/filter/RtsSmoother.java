package org.bonestream.filter;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.joml.Vector3d;

/**
 * Smooths vectors with both past and future, in bounded memory, by the smoother of Rauch, Tung and
 * Striebel (1965). It is iterated, which is our own heuristic: each result gives the next iteration
 * its process noise and its outlier weights.
 *
 * <p>Give it each item in rising time, then call {@link #end}.
 */
public final class RtsSmoother<T extends Measurements> implements Consumer<T> {
  private static final double MARGIN_SECONDS = 2;
  private static final int ITERATIONS = 3;

  /** The first iteration assumes this fraction of the model's maximum speed everywhere. */
  private static final double INITIAL_SPEED_FRACTION = 0.1;

  /**
   * A measurement that is off by this fraction of the largest plausible residual loses half its
   * weight.
   */
  private static final double OUTLIER_FRACTION = 0.25;

  private final List<MotionModel> models;
  private final Consumer<T> out;
  private final Lookahead<T> lookahead =
      new Lookahead<>(MARGIN_SECONDS, Measurements::timestampUs, this::finish);
  private final Vector3d residual = new Vector3d();
  private final Vector3d change = new Vector3d();

  // These hold one entry for each item of the window, for the vector that is being smoothed.
  private KalmanFilter[] predicted = {};
  private KalmanFilter[] estimated = {};
  private double[] stepSeconds = {};
  private double[] values = {};
  private double[] inputWeights = {};
  private double[] weights = {};
  private double[] densities = {};

  public RtsSmoother(List<MotionModel> models, Consumer<T> out) {
    this.models = models;
    this.out = out;
  }

  @Override
  public void accept(T item) {
    lookahead.accept(item);
  }

  /** Emits the items that still wait. Any that follow are not smoothed with these. */
  public void end() {
    lookahead.end();
  }

  private void finish(List<T> window, int from, int to) {
    int count = window.size();
    ensureCapacity(count);
    for (int i = 1; i < count; i++) {
      stepSeconds[i] =
          Math.max(1, window.get(i).timestampUs() - window.get(i - 1).timestampUs()) / 1e6;
    }
    for (int vector = 0; vector < models.size(); vector++) {
      for (int i = 0; i < count; i++) {
        System.arraycopy(window.get(i).measured(), 3 * vector, values, 3 * i, 3);
        inputWeights[i] = window.get(i).weights()[vector];
      }
      smooth(count, models.get(vector));
      for (int i = from; i < to; i++) {
        estimated[i].store(window.get(i).smoothed(), 3 * vector);
      }
    }
    window.subList(from, to).forEach(out);
  }

  private void ensureCapacity(int count) {
    if (count > stepSeconds.length) {
      predicted = new KalmanFilter[count];
      estimated = new KalmanFilter[count];
      Arrays.setAll(predicted, i -> new KalmanFilter());
      Arrays.setAll(estimated, i -> new KalmanFilter());
      stepSeconds = new double[count];
      values = new double[3 * count];
      inputWeights = new double[count];
      weights = new double[count];
      densities = new double[count];
    }
  }

  private void smooth(int count, MotionModel model) {
    double speed = INITIAL_SPEED_FRACTION * model.maxSpeed();
    Arrays.fill(densities, 0, count, model.baseDensity() + model.speedGain() * speed * speed);
    System.arraycopy(inputWeights, 0, weights, 0, count);
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
      if (iteration > 0) {
        reweight(count, model);
      }
      forwardPass(count, model);
      backwardPass(count);
    }
  }

  private void reweight(int count, MotionModel model) {
    for (int i = 0; i < count; i++) {
      double outlierScale = OUTLIER_FRACTION * model.maxResidual(stepSeconds[i]);
      double relativeSquare =
          estimated[i].residual(values, 3 * i, residual).lengthSquared()
              / (outlierScale * outlierScale);
      weights[i] = inputWeights[i] / (1 + relativeSquare * relativeSquare);
      if (i > 0) {
        Vector3d previousVelocity = estimated[i - 1].velocity;
        double perStep =
            MotionModel.REFERENCE_STEP_SECONDS
                * MotionModel.REFERENCE_STEP_SECONDS
                / stepSeconds[i];
        densities[i] =
            model.baseDensity()
                + model.speedGain()
                    * estimated[i].velocity.add(previousVelocity, change).lengthSquared()
                    / 4
                + model.maneuverGain()
                    * perStep
                    * perStep
                    * estimated[i].velocity.distanceSquared(previousVelocity);
      }
    }
  }

  private void forwardPass(int count, MotionModel model) {
    estimated[0].initialize(values, 0, weights[0], model);
    for (int i = 1; i < count; i++) {
      KalmanFilter current = estimated[i];
      current.set(estimated[i - 1]);
      current.predictState(stepSeconds[i], model);
      current.predictCovariance(stepSeconds[i], densities[i]);
      predicted[i].set(current);
      current.update(
          current.residual(values, 3 * i, residual),
          model.measurementVariance(stepSeconds[i], weights[i]));
    }
  }

  private void backwardPass(int count) {
    for (int i = count - 2; i >= 0; i--) {
      KalmanFilter current = estimated[i];
      KalmanFilter prediction = predicted[i + 1];
      double determinant =
          prediction.positionVariance * prediction.velocityVariance
              - prediction.covariance * prediction.covariance;
      if (!(determinant > 0)) {
        continue;
      }
      double inverse = 1 / determinant;
      estimated[i + 1].position.sub(prediction.position, residual);
      estimated[i + 1].velocity.sub(prediction.velocity, change);
      double positionPosition =
          inverse * (current.positionVariance + prediction.effectiveSeconds * current.covariance);
      double positionVelocity = inverse * prediction.velocityDecay * current.covariance;
      double velocityPosition =
          inverse * (current.covariance + prediction.effectiveSeconds * current.velocityVariance);
      double velocityVelocity = inverse * prediction.velocityDecay * current.velocityVariance;
      applyGain(current.position, positionPosition, positionVelocity, prediction);
      applyGain(current.velocity, velocityPosition, velocityVelocity, prediction);
    }
  }

  /**
   * Applies one row of the smoother's gain to the difference between the next item's smoothed and
   * predicted states.
   */
  private void applyGain(
      Vector3d state, double withPosition, double withVelocity, KalmanFilter prediction) {
    state
        .fma(
            withPosition * prediction.velocityVariance - withVelocity * prediction.covariance,
            residual)
        .fma(
            withVelocity * prediction.positionVariance - withPosition * prediction.covariance,
            change);
  }
}
