package org.bonestream.message;

/**
 * Parses and formats the short decimal numbers that detectors write, several times faster than the
 * JDK does. Parsing uses the fast path of Clinger (1990), "How to Read Floating Point Numbers
 * Accurately".
 */
final class Decimals {
  /** Up to 15 digits and their power of ten are exact doubles, so one division rounds correctly. */
  private static final int MAX_EXACT_DIGITS = 15;

  private static final double[] POWERS_OF_TEN = {
    1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17,
    1e18
  };

  /** A number is written by the fast path if four decimals hold it. */
  private static final int SHORT_SCALE = 10_000;

  private Decimals() {}

  /** Ten to a power from 0 to 18, exactly. */
  static double powerOfTen(int power) {
    return POWERS_OF_TEN[power];
  }

  /** A JSON number's value, or NaN if it has an exponent or too many digits. */
  static double parse(char[] text, int offset, int length) {
    if (length > MAX_EXACT_DIGITS) {
      return Double.NaN;
    }
    int end = offset + length;
    boolean negative = text[offset] == '-';
    int point = end - 1;
    long digits = 0;
    for (int at = negative ? offset + 1 : offset; at < end; at++) {
      char c = text[at];
      if (c >= '0' && c <= '9') {
        digits = digits * 10 + (c - '0');
      } else if (c == '.') {
        point = at;
      } else {
        return Double.NaN;
      }
    }
    double value = (double) digits / POWERS_OF_TEN[end - 1 - point];
    return negative ? -value : value;
  }

  /** Appends text that reads back as the same float; {@code null} for one that is not finite. */
  static void append(StringBuilder out, float value) {
    long scaled = Math.round(Math.abs((double) value) * SHORT_SCALE);
    if (!Float.isFinite(value)) {
      out.append("null");
    } else if (Math.abs(value) < 1e6
        && (float) ((double) scaled / SHORT_SCALE) == Math.abs(value)) {
      out.append(Float.floatToRawIntBits(value) < 0 ? "-" : "").append(scaled / SHORT_SCALE);
      long fraction = scaled % SHORT_SCALE;
      out.append(fraction == 0 ? "" : ".");
      for (long unit = SHORT_SCALE / 10; fraction > 0; fraction %= unit, unit /= 10) {
        out.append((char) ('0' + fraction / unit));
      }
    } else {
      // The parser rounds to a double and then to a float. For a few floats that double rounding
      // misreads their shortest text, so they are written as doubles.
      String text = Float.toString(value);
      out.append((float) Double.parseDouble(text) == value ? text : Double.toString(value));
    }
  }
}
