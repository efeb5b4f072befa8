package org.bonestream.filter;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
import org.joml.Vector3d;

/**
 * Smooths vectors causally, each with a {@link KalmanFilter}. The process noise grows with the
 * speed and with the mean of the recent residuals, and brief outliers are down-weighted. Both
 * adaptations are our own heuristics.
 */
public final class KalmanSmoother implements Stateful {
  /**
   * The time constant of the residuals' running mean. Noise averages out over this time, and motion
   * does not.
   */
  private static final double RESIDUAL_MEAN_SECONDS = 0.05;

  /** A run of outliers that lasts longer than this is accepted as real. */
  private static final double MAX_OUTLIER_SECONDS = 0.05;

  /** The factor on an outlier's weight. */
  private static final double OUTLIER_WEIGHT = 1e-3;

  private final MotionModel[] models;
  private final KalmanFilter[] filters;
  private final Vector3d[] meanResiduals;
  private final Vector3d[] lastResiduals;
  private final double[] outlierSeconds;
  private final Vector3d residual = new Vector3d();
  private boolean started;
  private long timestampUs;

  public KalmanSmoother(List<MotionModel> models) {
    this.models = models.toArray(new MotionModel[0]);
    filters = new KalmanFilter[models.size()];
    Arrays.setAll(filters, i -> new KalmanFilter());
    meanResiduals = Vectors.array(filters.length);
    lastResiduals = Vectors.array(filters.length);
    outlierSeconds = new double[filters.length];
  }

  /** Fills in the smoothed values. The measurements must be later than the last ones. */
  public void smooth(Measurements next) {
    double seconds = (next.timestampUs() - timestampUs) / 1e6;
    double meanGain = Ramps.lagFraction(seconds, RESIDUAL_MEAN_SECONDS);
    for (int i = 0; i < filters.length; i++) {
      if (!started) {
        filters[i].initialize(next.measured(), 3 * i, next.weights()[i], models[i]);
        meanResiduals[i].zero();
        lastResiduals[i].zero();
        outlierSeconds[i] = 0;
      } else if (seconds > 0) {
        step(i, next, seconds, meanGain);
      }
      filters[i].store(next.smoothed(), 3 * i);
    }
    started = true;
    timestampUs = next.timestampUs();
  }

  /** Resets the filters, so that nothing is smoothed across a discontinuity. */
  public void cut() {
    started = false;
  }

  private void step(int i, Measurements next, double seconds, double meanGain) {
    KalmanFilter filter = filters[i];
    MotionModel model = models[i];
    double weight = next.weights()[i];
    filter.predictState(seconds, model);
    filter.residual(next.measured(), 3 * i, residual);
    double maxResidual = model.maxResidual(seconds);
    // A residual that grew step by step is the filter's own lag, and not an outlier.
    boolean outlier =
        Math.min(residual.lengthSquared(), residual.distanceSquared(lastResiduals[i]))
            > maxResidual * maxResidual;
    if (outlier && outlierSeconds[i] < MAX_OUTLIER_SECONDS) {
      weight *= OUTLIER_WEIGHT;
    } else {
      lastResiduals[i].set(residual);
    }
    outlierSeconds[i] = outlier ? outlierSeconds[i] + seconds : 0;
    // An accepted outlier corrects the position, and must not be taken for speed.
    Vector3d meanResidual =
        meanResiduals[i]
            .mul(1 - meanGain)
            .fma(outlier ? 0 : meanGain * Math.min(weight, 1), residual);
    filter.predictCovariance(
        seconds,
        model.baseDensity()
            + model.speedGain() * Math.min(weight, 1) * filter.velocity.lengthSquared()
            + model.maneuverGain() * meanResidual.lengthSquared());
    filter.update(residual, model.measurementVariance(seconds, weight));
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    started = io.flag(started);
    timestampUs = io.longInteger(timestampUs);
    io.numbers(outlierSeconds);
    Vectors.transfer(io, meanResiduals);
    Vectors.transfer(io, lastResiduals);
    for (KalmanFilter filter : filters) {
      Vectors.transfer(io, filter.position, filter.velocity);
      filter.positionVariance = io.number(filter.positionVariance);
      filter.covariance = io.number(filter.covariance);
      filter.velocityVariance = io.number(filter.velocityVariance);
    }
  }
}
