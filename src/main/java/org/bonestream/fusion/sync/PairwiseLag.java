package org.bonestream.fusion.sync;

import org.jspecify.annotations.Nullable;

/**
 * How much later one camera shows a movement than another.
 *
 * @param uncertaintyUs about the largest error to expect
 */
public record PairwiseLag(long lagUs, long uncertaintyUs) {
  /** Lags are first tried this many steps apart; a movement's peak is wider than that. */
  private static final int COARSE_STRIDE_STEPS = 3;

  /** The exact lag is looked for this many steps round the rough one. */
  private static final int FINE_RADIUS_STEPS = 6;

  /** What a second away from the expected lag costs, so that a stride is not taken for the last. */
  private static final double PENALTY_PER_SECOND = 0.2;

  /** Less than these tells nothing; see {@link SpeedCorrelation.CorrelationScore}. */
  private static final double MIN_OVERLAP_SECONDS = 1.2;

  private static final double MIN_ENERGY = 15;

  /** Unrelated movements agree by about this much over one second, and by less over more. */
  private static final double CHANCE_CORRELATION = 0.7;

  private static final double MIN_CORRELATION = 0.3;

  /** Over so many steps from the expected lag there are many to choose from, so it takes more. */
  private static final int FAR_STEPS = 15;

  private static final double MIN_FAR_CORRELATION = 0.5;

  /**
   * A lag further than this from the expected one must agree better than that does, by a margin
   * that shrinks with the noise and with the seconds that were watched.
   */
  private static final int NEARBY_STEPS = 2;

  private static final double MARGIN_SECONDS = 0.6;

  private static final double UNCERTAINTY_SCALE = 0.5;
  private static final double MIN_UNCERTAINTY_STEPS = 0.125;

  /** Null if the movement does not tell. Both must cover the same times. */
  static @Nullable PairwiseLag between(
      KeypointSeries first, KeypointSeries second, long expectedUs, long maxLagUs) {
    int expected = (int) Math.round((double) expectedUs / KeypointSeries.STEP_US);
    int maxLagSteps = (int) Math.min(maxLagUs / KeypointSeries.STEP_US, first.steps() / 2);
    // The geometry is sound only if it is fitted near the right lag, and the guess that needs no
    // fit only if the cameras are upright; one of the two will do for a start.
    Peak level =
        coarsePeak(
            new SpeedCorrelation(first, second, FundamentalMatrix.forLevelCameras(), expected),
            expected,
            maxLagSteps);
    Peak fitted = coarsePeak(fittedCorrelation(first, second, expected), expected, maxLagSteps);
    int coarse = (level.score() > fitted.score() ? level : fitted).steps();
    SpeedCorrelation correlation = fittedCorrelation(first, second, coarse);
    double[] fine = new double[2 * FINE_RADIUS_STEPS + 1];
    int peak = 0;
    for (int i = 0; i < fine.length; i++) {
      fine[i] = correlation.at(coarse + i - FINE_RADIUS_STEPS).correlation();
      peak = fine[i] > fine[peak] ? i : peak;
    }
    int steps = coarse + peak - FINE_RADIUS_STEPS;
    SpeedCorrelation.CorrelationScore best = correlation.at(steps);
    double minCorrelation =
        Math.abs(steps - expected) > FAR_STEPS ? MIN_FAR_CORRELATION : MIN_CORRELATION;
    double gain = best.correlation() - correlation.at(expected).correlation();
    if (best.seconds() < MIN_OVERLAP_SECONDS
        || best.energy() < MIN_ENERGY
        || best.correlation()
            < Math.max(minCorrelation, CHANCE_CORRELATION / Math.sqrt(best.seconds()))
        || peak == 0
        || peak == fine.length - 1
        || (Math.abs(steps - expected) > NEARBY_STEPS
            && gain < MARGIN_SECONDS * (1 - fine[peak]) / best.seconds())) {
      return null;
    }
    double curvature = 2 * fine[peak] - fine[peak - 1] - fine[peak + 1];
    double fraction = (fine[peak + 1] - fine[peak - 1]) / (2 * curvature);
    // The worse the two agree and the flatter the peak, the further chance can move it.
    double uncertainty =
        UNCERTAINTY_SCALE * Math.sqrt(Math.max(0, 1 - fine[peak]) / curvature / best.seconds());
    return new PairwiseLag(
        Math.round((steps + fraction) * KeypointSeries.STEP_US),
        Math.round((MIN_UNCERTAINTY_STEPS + uncertainty) * KeypointSeries.STEP_US));
  }

  private record Peak(int steps, double score) {}

  private static SpeedCorrelation fittedCorrelation(
      KeypointSeries first, KeypointSeries second, int lag) {
    return new SpeedCorrelation(first, second, FundamentalMatrix.fit(first, second, lag), lag);
  }

  private static Peak coarsePeak(SpeedCorrelation correlation, int expected, int maxLagSteps) {
    Peak best = new Peak(expected, Double.NEGATIVE_INFINITY);
    for (int lag = -maxLagSteps / COARSE_STRIDE_STEPS * COARSE_STRIDE_STEPS;
        lag <= maxLagSteps;
        lag += COARSE_STRIDE_STEPS) {
      SpeedCorrelation.CorrelationScore agreement = correlation.at(lag);
      double deviationSeconds =
          Math.min(1, Math.abs(lag - expected) * (KeypointSeries.STEP_US / 1e6));
      double chance = CHANCE_CORRELATION / Math.sqrt(agreement.seconds());
      double score = agreement.correlation() - chance - PENALTY_PER_SECOND * deviationSeconds;
      best = score > best.score() ? new Peak(lag, score) : best;
    }
    return best;
  }
}
