package org.bonestream.fusion.sync;

import org.jspecify.annotations.Nullable;

/**
 * How much later one camera shows a movement than another.
 *
 * @param doubtUs about the largest error to expect
 */
public record PairwiseLag(long us, long doubtUs) {
  /** Lags are first tried this many steps apart; a movement's peak is wider than that. */
  private static final int COARSE = 3;

  /** The exact lag is looked for this many steps round the rough one. */
  private static final int FINE_REACH = 6;

  /** What a second away from the expected lag costs, so that a stride is not taken for the last. */
  private static final double PENALTY = 0.2;

  /** Less than these tells nothing; see {@link SpeedCorrelation.Agreement}. */
  private static final double FEWEST_SECONDS = 1.2;

  private static final double LEAST_ENERGY = 15;

  /** Unrelated movements agree by about this much over one second, and by less over more. */
  private static final double CHANCE = 0.7;

  private static final double LEAST_CORRELATION = 0.3;

  /** Over so many steps from the expected lag there are many to choose from, so it takes more. */
  private static final int FAR_STEPS = 15;

  private static final double LEAST_FROM_AFAR = 0.5;

  /**
   * A lag further than this from the expected one must agree better than that does, by a margin
   * that shrinks with the noise and with the seconds that were watched.
   */
  private static final int NEARBY_STEPS = 2;

  private static final double MARGIN_SECONDS = 0.6;

  private static final double DOUBT = 0.5;
  private static final double LEAST_DOUBT_STEPS = 0.125;

  /** Null if the movement does not tell. Both must cover the same times. */
  static @Nullable PairwiseLag between(
      KeypointSeries first, KeypointSeries second, long expectedUs, long largestUs) {
    int expected = (int) Math.round((double) expectedUs / KeypointSeries.STEP_US);
    int reach = (int) Math.min(largestUs / KeypointSeries.STEP_US, first.steps() / 2);
    // The geometry is sound only if it is fitted near the right lag, and the guess that needs no
    // fit only if the cameras are upright; one of the two will do for a start.
    Peak level =
        peak(
            new SpeedCorrelation(first, second, FundamentalMatrix.level(), expected),
            expected,
            reach);
    Peak fitted = peak(beats(first, second, expected), expected, reach);
    int rough = (level.score() > fitted.score() ? level : fitted).steps();
    SpeedCorrelation beats = beats(first, second, rough);
    double[] near = new double[2 * FINE_REACH + 1];
    int top = 0;
    for (int i = 0; i < near.length; i++) {
      near[i] = beats.at(rough + i - FINE_REACH).correlation();
      top = near[i] > near[top] ? i : top;
    }
    int steps = rough + top - FINE_REACH;
    SpeedCorrelation.Agreement best = beats.at(steps);
    double least = Math.abs(steps - expected) > FAR_STEPS ? LEAST_FROM_AFAR : LEAST_CORRELATION;
    double gain = best.correlation() - beats.at(expected).correlation();
    if (best.seconds() < FEWEST_SECONDS
        || best.energy() < LEAST_ENERGY
        || best.correlation() < Math.max(least, CHANCE / Math.sqrt(best.seconds()))
        || top == 0
        || top == near.length - 1
        || (Math.abs(steps - expected) > NEARBY_STEPS
            && gain < MARGIN_SECONDS * (1 - near[top]) / best.seconds())) {
      return null;
    }
    double bend = 2 * near[top] - near[top - 1] - near[top + 1];
    double fraction = (near[top + 1] - near[top - 1]) / (2 * bend);
    // The worse the two agree and the flatter the peak, the further chance can move it.
    double doubt = DOUBT * Math.sqrt(Math.max(0, 1 - near[top]) / bend / best.seconds());
    return new PairwiseLag(
        Math.round((steps + fraction) * KeypointSeries.STEP_US),
        Math.round((LEAST_DOUBT_STEPS + doubt) * KeypointSeries.STEP_US));
  }

  private record Peak(int steps, double score) {}

  private static SpeedCorrelation beats(KeypointSeries first, KeypointSeries second, int lag) {
    return new SpeedCorrelation(first, second, FundamentalMatrix.fit(first, second, lag), lag);
  }

  private static Peak peak(SpeedCorrelation beats, int expected, int reach) {
    Peak best = new Peak(expected, Double.NEGATIVE_INFINITY);
    for (int lag = -reach / COARSE * COARSE; lag <= reach; lag += COARSE) {
      SpeedCorrelation.Agreement agreement = beats.at(lag);
      double away = Math.min(1, Math.abs(lag - expected) * (KeypointSeries.STEP_US / 1e6));
      double chance = CHANCE / Math.sqrt(agreement.seconds());
      double score = agreement.correlation() - chance - PENALTY * away;
      best = score > best.score() ? new Peak(lag, score) : best;
    }
    return best;
  }
}
