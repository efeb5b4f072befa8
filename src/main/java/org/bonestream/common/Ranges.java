package org.bonestream.common;

import java.math.BigDecimal;

/** Checks that a setting is within its limits. */
public final class Ranges {
  private Ranges() {}

  public static void require(String name, double value, double min, double max) {
    if (!(value >= min && value <= max)) {
      throw new IllegalArgumentException(
          "%s must be from %s to %s, not %s".formatted(name, plain(min), plain(max), plain(value)));
    }
  }

  private static String plain(double value) {
    return Double.isFinite(value)
        ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
        : Double.toString(value);
  }
}
