package org.bonestream.export.table;

/** Receives the values of one row, from left to right. */
interface RowWriter {
  void text(String value);

  void integer(long value);

  /** Writes a time in seconds, in double precision and rounded to microseconds. */
  void seconds(double value);

  /** Writes a finite number. A text format prints at most {@code decimals} decimal places. */
  void real(float value, int decimals);

  void bool(boolean value);
}
