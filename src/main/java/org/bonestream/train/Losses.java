package org.bonestream.train;

/**
 * The terms of a loss. Each returns its value, and fills in its derivative by the outputs that it
 * reads.
 */
record Losses(float[] output, float[] target, float[] gradient) {
  /**
   * The Charbonnier (smoothed Euclidean) distance between some outputs and their targets. Unlike
   * the squared distance, it makes a network choose the likelier of two answers, and not their
   * mean.
   *
   * @param softness the distance below which the loss becomes quadratic
   */
  double charbonnier(int at, int count, double weight, double softness) {
    double square = softness * softness;
    for (int i = at; i < at + count; i++) {
      square += (output[i] - target[i]) * (output[i] - target[i]);
    }
    double distance = Math.sqrt(square);
    for (int i = at; i < at + count; i++) {
      gradient[i] = (float) (weight * (output[i] - target[i]) / distance);
    }
    return weight * (distance - softness);
  }

  /** The binary cross-entropy of an output in log odds against a target probability. */
  double crossEntropy(int at, double weight) {
    double logOdds = Math.max(-15, Math.min(15, output[at]));
    double oddsAgainst = StrictMath.exp(-logOdds);
    gradient[at] = (float) (weight * (1 / (1 + oddsAgainst) - target[at]));
    return weight * (StrictMath.log1p(oddsAgainst) + (1 - target[at]) * logOdds);
  }
}
