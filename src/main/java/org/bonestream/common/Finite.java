package org.bonestream.common;

/** Keeps NaN and infinity out of what is written, where they would pass for numbers. */
public final class Finite {
  private Finite() {}

  /** Returns the value, or throws {@link BadInputException} if it is not finite. */
  public static double require(double value) {
    if (!Double.isFinite(value)) {
      throw new BadInputException("a value is " + value + ", which is not a finite number");
    }
    return value;
  }

  public static float require(float value) {
    return (float) require((double) value);
  }
}
