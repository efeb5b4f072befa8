package org.bonestream.train;

/** Parts of a loss. Each returns its value and fills in its derivative by the outputs it reads. */
record Losses(float[] output, float[] target, float[] gradient) {
  /**
   * The distance between some outputs and their targets. Unlike its square, it leads a network that
   * is torn between two answers to pick the likelier one.
   *
   * @param softness the distance below which the pull fades
   */
  double distance(int at, int count, double weight, double softness) {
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

  /** Cross-entropy of an output in log odds against a target probability. */
  double surprise(int at, double weight) {
    double odds = Math.max(-15, Math.min(15, output[at]));
    double against = StrictMath.exp(-odds);
    gradient[at] = (float) (weight * (1 / (1 + against) - target[at]));
    return weight * (StrictMath.log1p(against) + (1 - target[at]) * odds);
  }
}
