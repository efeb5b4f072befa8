package org.bonestream.filter;

/** Vectors that were measured at one time, and room for their smoothed values. */
public interface Measurements {
  long timestampUs();

  /** The x, y and z of each vector. */
  double[] measured();

  /**
   * The weight of each vector, above 0: 1 for a usual measurement, more for a better one, and
   * nearly 0 for a guess.
   */
  double[] weights();

  /** Where smoothers write, laid out as {@link #measured}. */
  double[] smoothed();
}
