package org.bonestream.filter;

/** Some vectors that were measured at one moment, and room for their smoothed values. */
public interface Measurements {
  long timestampUs();

  /** x, y, z of each vector. */
  double[] measured();

  /** Above 0 for each vector: 1 for a usual sample, more for a better one, nearly 0 for a guess. */
  double[] weights();

  /** Where smoothers write, laid out as {@link #measured}. */
  double[] smoothed();
}
