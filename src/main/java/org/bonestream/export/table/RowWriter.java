package org.bonestream.export.table;

/** Takes the values of one row, from left to right. */
interface RowWriter {
  void text(String value);

  void whole(long value);

  /** A number that needs double precision, and is good to a millionth. */
  void seconds(double value);

  /** A finite number of which {@code decimals} places are worth printing. */
  void measure(float value, int decimals);

  void flag(boolean value);
}
