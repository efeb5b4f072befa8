package org.bonestream.fusion;

import org.jspecify.annotations.Nullable;

/**
 * How much later one camera shows a movement than another.
 *
 * @param doubtUs about the largest error to expect
 */
record Lag(long us, long doubtUs) {
  /** Lags are first tried this many steps apart; a movement's peak is wider than that. */
  private static final int COARSE = 3;

  /** The quick part of the movement is searched this many steps round the rough lag. */
  private static final int FINE_REACH = 7;

  /** What a second away from the expected lag costs, so that a stride is not taken for the last. */
  private static final double PENALTY = 0.15;

  private static final double LEAST_AGREEMENT = 0.45;
  private static final double LEAST_QUICK_AGREEMENT = 0.25;

  /** Less movement than this tells nothing; see {@link Velocities#energy}. */
  private static final double LEAST_ENERGY = 150;

  /**
   * A lag further than this from the expected one must agree better than that does, by a margin
   * that shrinks with the seconds that were watched.
   */
  private static final int NEARBY_STEPS = 2;

  private static final double MARGIN_SECONDS = 0.2;

  private static final double FEWEST_SECONDS = 1.5;

  /** The doubt after one second of brisk movement whose noise is as large as itself. */
  private static final double DOUBT_US = 25_000;

  private static final double BRISK_SECOND = 300;

  /**
   * One camera's movement. All of it finds the lag from afar. Only its quick part gives the lag
   * exactly, because a slow turn shows earlier from one side than from another.
   */
  record Movement(Velocities all, Velocities quick) {}

  /** Null if the movement does not tell. Both must cover the same times. */
  static @Nullable Lag between(Movement first, Movement second, long expectedUs, long largestUs) {
    int rough = roughSteps(first.all(), second.all(), expectedUs, largestUs);
    double[] near = new double[2 * FINE_REACH + 1];
    int top = 0;
    for (int i = 0; i < near.length; i++) {
      near[i] = first.quick().correlation(second.quick(), rough + i - FINE_REACH, 0);
      top = near[i] > near[top] ? i : top;
    }
    int steps = rough + top - FINE_REACH;
    double seconds = first.all().steps() * Velocities.STEP_US / 1e6;
    double agreement = first.all().correlation(second.all(), steps, 0);
    double energy = Math.sqrt(first.quick().energy() * second.quick().energy());
    if (seconds < FEWEST_SECONDS
        || energy < LEAST_ENERGY
        || top == 0
        || top == near.length - 1
        || near[top] < LEAST_QUICK_AGREEMENT
        || agreement < LEAST_AGREEMENT) {
      return null;
    }
    int expected = (int) Math.round((double) expectedUs / Velocities.STEP_US);
    if (Math.abs(steps - expected) > NEARBY_STEPS) {
      double gain =
          near[top]
              - first.quick().correlation(second.quick(), expected, 0)
              + agreement
              - first.all().correlation(second.all(), expected, 0);
      if (gain / 2 < MARGIN_SECONDS / seconds) {
        return null;
      }
    }
    double bend = 2 * near[top] - near[top - 1] - near[top + 1];
    double fraction = (near[top + 1] - near[top - 1]) / (2 * bend);
    double noise = Math.sqrt(1 - near[top] * near[top]) / near[top];
    return new Lag(
        Math.round((steps + fraction) * Velocities.STEP_US),
        Math.round(DOUBT_US * noise * Math.sqrt(BRISK_SECOND / energy)));
  }

  private static int roughSteps(
      Velocities first, Velocities second, long expectedUs, long largestUs) {
    int reach = (int) Math.min(largestUs / Velocities.STEP_US, first.steps() / 2);
    double enough = Math.sqrt(first.energy() * second.energy()) / 3;
    int best = 0;
    double most = Double.NEGATIVE_INFINITY;
    for (int lag = -reach / COARSE * COARSE; lag <= reach; lag += COARSE) {
      double away = Math.abs(lag * Velocities.STEP_US - expectedUs) / 1e6;
      double score = first.correlation(second, lag, enough) - PENALTY * Math.min(1, away);
      if (score > most) {
        most = score;
        best = lag;
      }
    }
    return best;
  }
}
