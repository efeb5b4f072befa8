package org.bonestream.message;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.io.NumberInput;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.bonestream.capture.Frame;
import org.jspecify.annotations.Nullable;

/**
 * A fast path for the bulk of a message. It parses the top-level lists of lists of plain numbers
 * straight from the bytes and removes them, so that the JSON parser reads only the short remainder.
 * A list with anything unusual in it stays in the text, so that the JSON parser alone decides what
 * is valid.
 */
final class PlainRows {
  /** A message with more text outside its lists is not the usual kind, and gains little. */
  private static final int MAX_REMAINDER_BYTES = 512;

  /** A long holds any number of this many digits. */
  private static final int MAX_DIGITS = 18;

  private static final int MAX_NUMBER_LENGTH = 40;
  private static final int INITIAL_NUMBERS = NumberRows.INITIAL_ROWS * Frame.Landmarks.STRIDE;

  /** The low bits of a double's significand, which rounding to a float drops. */
  private static final long DROPPED_BITS = (1L << 29) - 1;

  /** The value of those bits in a double that is halfway between two floats. */
  private static final long HALFWAY = 1L << 28;

  /** A parsed list, and the offset in the remainder of the {@code []} that replaces it. */
  private record ExtractedList(int offset, NumberRows rows) {}

  private final byte[] bytes;
  private final int end;
  private final byte[] remainder = new byte[MAX_REMAINDER_BYTES];
  private final List<ExtractedList> extracted = new ArrayList<>(2);
  private int remainderLength;
  private int position;

  private PlainRows(byte[] bytes, int offset, int length) {
    this.bytes = bytes;
    position = offset;
    end = offset + length;
  }

  /** Scans a message, and returns null if the fast path does not apply to it. */
  static @Nullable PlainRows of(byte[] bytes, int offset, int length) {
    PlainRows message = new PlainRows(bytes, offset, length);
    return length > 0 && bytes[offset] == '{' && message.scan() ? message : null;
  }

  /** A parser of the remainder, which has {@code []} in place of each list that was removed. */
  JsonParser parser(JsonFactory factory) throws IOException {
    return factory.createParser(remainder, 0, remainderLength);
  }

  /** The list that was removed at that parser's current token, or null. */
  @Nullable NumberRows rowsAt(JsonParser json) {
    long offset = json.currentTokenLocation().getByteOffset();
    for (ExtractedList list : extracted) {
      if (list.offset() == offset) {
        return list.rows();
      }
    }
    return null;
  }

  private boolean scan() {
    boolean inString = false;
    int depth = 0;
    while (position < end && remainderLength < remainder.length - 1) {
      int start = position;
      byte b = bytes[position++];
      remainder[remainderLength++] = b;
      if (b == '\\' || b == 0) {
        return false;
      }
      inString ^= b == '"';
      NumberRows rows = !inString && b == '[' && depth == 1 ? rows() : null;
      if (rows != null) {
        extracted.add(new ExtractedList(remainderLength - 1, rows));
        remainder[remainderLength++] = ']';
      } else if (!inString) {
        position = start + 1;
        depth += b == '[' || b == '{' ? 1 : b == ']' || b == '}' ? -1 : 0;
      }
    }
    return position == end && !extracted.isEmpty();
  }

  /** Reads from after a list's opening bracket to after its closing one. */
  private @Nullable NumberRows rows() {
    if (peek() != '[') {
      return null;
    }
    float[] values = new float[INITIAL_NUMBERS];
    int[] rowEnds = new int[NumberRows.INITIAL_ROWS];
    int size = 0;
    int rows = 0;
    int next;
    do {
      if (nextByte() != '[') {
        return null;
      }
      do {
        float value = number();
        if (!Float.isFinite(value) || size == NumberRows.MAX_NUMBERS) {
          return null;
        }
        values = size == values.length ? Arrays.copyOf(values, 4 * size) : values;
        values[size++] = value;
      } while ((next = nextByte()) == ',');
      if (next != ']') {
        return null;
      }
      rowEnds = rows == rowEnds.length ? Arrays.copyOf(rowEnds, 4 * rows) : rowEnds;
      rowEnds[rows++] = size;
    } while ((next = nextByte()) == ',');
    return next == ']' ? NumberRows.of(values, rowEnds, rows) : null;
  }

  /** Parses the next number. Returns NaN for anything that JSON does not allow as a number. */
  private float number() {
    boolean negative = peek() == '-';
    byte[] text = bytes;
    int start = negative ? position + 1 : position;
    int i = start;
    long digits = 0;
    for (int digit; i < end && (digit = text[i] - '0') >= 0 && digit <= 9; i++) {
      digits = digits * 10 + digit;
    }
    int whole = i - start;
    if (whole == 0 || (whole > 1 && text[start] == '0')) {
      return Float.NaN;
    }
    int decimals = 0;
    if (i < end && text[i] == '.') {
      int point = ++i;
      for (int digit; i < end && (digit = text[i] - '0') >= 0 && digit <= 9; i++) {
        digits = digits * 10 + digit;
      }
      decimals = i - point;
      if (decimals == 0) {
        return Float.NaN;
      }
    }
    position = i;
    boolean exponent = i < end && (text[i] | ' ') == 'e';
    double value = Double.NaN;
    if (!exponent && decimals + (text[start] == '0' ? 0 : whole) <= MAX_DIGITS) {
      value = (double) digits / Decimals.powerOfTen(decimals);
    }
    // With over 15 digits the quotient may be off in its last bits, which changes the float only if
    // it is nearly halfway between two.
    if (Double.isNaN(value)
        || Math.abs((Double.doubleToRawLongBits(value) & DROPPED_BITS) - HALFWAY) <= 4) {
      value = parseExactly(start);
    }
    return (float) (negative ? -value : value);
  }

  private double parseExactly(int start) {
    if (position < end && (bytes[position] | ' ') == 'e') {
      position +=
          position + 1 < end && (bytes[position + 1] == '-' || bytes[position + 1] == '+') ? 2 : 1;
      int first = position;
      while (position < end && bytes[position] >= '0' && bytes[position] <= '9') {
        position++;
      }
      if (position == first) {
        return Double.NaN;
      }
    }
    return position - start > MAX_NUMBER_LENGTH
        ? Double.NaN
        : NumberInput.parseDouble(
            new String(bytes, start, position - start, StandardCharsets.ISO_8859_1), true);
  }

  /** The next byte after any spaces, or -1. */
  private int peek() {
    while (position < end && bytes[position] == ' ') {
      position++;
    }
    return position < end ? bytes[position] : -1;
  }

  private int nextByte() {
    int next = peek();
    position++;
    return next;
  }
}
