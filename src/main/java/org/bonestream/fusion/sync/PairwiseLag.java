package org.bonestream.fusion.sync;

import org.jspecify.annotations.Nullable;

/**
 * How much later one camera shows a motion than another. It is the peak of the {@link
 * SpeedCorrelation}, found coarse to fine and refined by a parabola through the three best steps.
 * The tests that accept a peak, and its uncertainty, are our own heuristics.
 *
 * @param uncertaintyUs about the largest error to expect
 */
public record PairwiseLag(long lagUs, long uncertaintyUs) {
  /**
   * The coarse search tries lags this many steps apart; the correlation's peak is wider than that.
   */
  private static final int COARSE_STRIDE_STEPS = 3;

  /** The fine search tries every lag within this many steps of the coarse one. */
  private static final int FINE_RADIUS_STEPS = 6;

  /**
   * The correlation that a lag loses for being a second or more from the expected one, so that one
   * stride of a walk is not matched with the next.
   */
  private static final double PENALTY_PER_SECOND = 0.2;

  /** Both cameras must have seen a whole body for this long, or part of one for longer. */
  private static final double MIN_OVERLAP_SECONDS = 1.2;

  /** The least motion that gives a measurement; see {@link SpeedCorrelation.CorrelationScore}. */
  private static final double MIN_ENERGY = 15;

  /**
   * Unrelated motions correlate by about this much over one second. It falls with the square root
   * of the duration.
   */
  private static final double CHANCE_CORRELATION = 0.7;

  /** The least correlation at which a peak is accepted. */
  private static final double MIN_CORRELATION = 0.3;

  /** A lag is far if it is over this many steps from the expected one. */
  private static final int FAR_STEPS = 15;

  /** A far lag needs this higher correlation, because it is the best of many candidates. */
  private static final double MIN_FAR_CORRELATION = 0.5;

  /**
   * A lag over this many steps from the expected one must correlate better than that by a margin.
   */
  private static final int NEARBY_STEPS = 2;

  /** That margin is this, times the peak's shortfall from 1, divided by the seconds of overlap. */
  private static final double MARGIN_SECONDS = 0.6;

  /** The factor of the uncertainty that follows from the peak's height and curvature. */
  private static final double UNCERTAINTY_SCALE = 0.5;

  /** The uncertainty that even a perfect peak has. */
  private static final double MIN_UNCERTAINTY_STEPS = 0.125;

  /**
   * The lag of the second series behind the first, or null if the motion does not determine it.
   * Both must cover the same times.
   */
  static @Nullable PairwiseLag between(
      KeypointSeries first, KeypointSeries second, long expectedUs, long maxLagUs) {
    int expected = (int) Math.round((double) expectedUs / KeypointSeries.STEP_US);
    int maxLagSteps = (int) Math.min(maxLagUs / KeypointSeries.STEP_US, first.steps() / 2);
    // A fitted matrix is good only near the true lag, and the level one only for upright cameras.
    // The coarse search therefore tries both.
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
    // The lower and the flatter the peak, the further noise can move it.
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
