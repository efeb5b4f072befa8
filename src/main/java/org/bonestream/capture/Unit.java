package org.bonestream.capture;

import org.jspecify.annotations.Nullable;

/** A unit of length in which world landmarks come. */
public enum Unit {
  METER("m", "metres", 1),
  CENTIMETER("cm", "centimetres", 0.01),
  MILLIMETER("mm", "millimetres", 0.001);

  /** The smallest plausible body, a small child, as a fraction of a typical adult's size. */
  private static final double MIN_BODY_SCALE = 0.5;

  /** The largest plausible body, as a multiple of a typical adult's size. */
  private static final double MAX_BODY_SCALE = 1.5;

  private final String symbol;

  /** The unit's name in notes for the user. */
  public final String plural;

  /** The length of one unit in metres. */
  public final double meters;

  Unit(String symbol, String plural, double meters) {
    this.symbol = symbol;
    this.plural = plural;
    this.meters = meters;
  }

  public static @Nullable Unit named(String symbol) {
    for (Unit unit : values()) {
      if (unit.symbol.equals(symbol)) {
        return unit;
      }
    }
    return null;
  }

  /**
   * The unit in which a body of this size is a plausible person, or null if there is none.
   *
   * @param bodySize the source's units per metre, if the body were a typical adult's
   */
  public static @Nullable Unit fitting(double bodySize) {
    for (Unit unit : values()) {
      if (unit.fits(bodySize)) {
        return unit;
      }
    }
    return null;
  }

  public boolean fits(double bodySize) {
    return bodySize * meters >= MIN_BODY_SCALE && bodySize * meters <= MAX_BODY_SCALE;
  }
}
