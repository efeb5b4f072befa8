package org.bonestream.filter;

/** Some vectors that were measured at one moment, and room for their smoothed values. */
public interface Samples {
  long timestampUs();

  /** x, y, z of each vector. */
  double[] measured();

  /** Above 0 for each vector: 1 for a good sample, and nearly 0 for a guess. */
  double[] weights();

  /** Where smoothers write, laid out as {@link #measured}. */
  double[] smoothed();
}
