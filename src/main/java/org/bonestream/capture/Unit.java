package org.bonestream.capture;

import org.jspecify.annotations.Nullable;

/** A unit of length in which world landmarks come. */
public enum Unit {
  METRE("m", "metres", 1),
  CENTIMETRE("cm", "centimetres", 0.01),
  MILLIMETRE("mm", "millimetres", 0.001);

  /** The sizes that people have, as a share of the typical adult's: a small child to a giant. */
  private static final double SMALLEST_BODY = 0.5;

  private static final double LARGEST_BODY = 1.5;

  private final String symbol;
  public final String plural;
  public final double metres;

  Unit(String symbol, String plural, double metres) {
    this.symbol = symbol;
    this.plural = plural;
    this.metres = metres;
  }

  public static @Nullable Unit named(String symbol) {
    for (Unit unit : values()) {
      if (unit.symbol.equals(symbol)) {
        return unit;
      }
    }
    return null;
  }

  /** The unit in which a body of this {@code SourceLandmarks.size} is a person, if there is one. */
  public static @Nullable Unit fitting(double bodySize) {
    for (Unit unit : values()) {
      if (unit.fits(bodySize)) {
        return unit;
      }
    }
    return null;
  }

  public boolean fits(double bodySize) {
    return bodySize * metres >= SMALLEST_BODY && bodySize * metres <= LARGEST_BODY;
  }
}
