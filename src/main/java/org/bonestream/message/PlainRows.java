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
 * A shortcut through the bulk of a message. Its lists of lists of plain numbers are read straight
 * from the bytes, and cut out; the JSON parser gets the little that is left. Whatever is unusual in
 * a list leaves it in the text, so that the parser alone decides what is valid.
 */
final class PlainRows {
  /** A message with more text outside its lists is not the usual kind, and gains little. */
  private static final int MOST_REST_BYTES = 512;

  /** As many digits as a long holds. */
  private static final int MOST_DIGITS = 18;

  private static final int LONGEST_NUMBER = 40;
  private static final int USUAL_NUMBERS = 33 * Frame.Landmarks.STRIDE;

  /** The bits of a double that a float drops, and their value halfway between two floats. */
  private static final long DROPPED_BITS = (1L << 29) - 1;

  private static final long HALFWAY = 1L << 28;

  private record Cut(int offset, NumberRows rows) {}

  private final byte[] bytes;
  private final int end;
  private final byte[] rest = new byte[MOST_REST_BYTES];
  private final List<Cut> cuts = new ArrayList<>(2);
  private int restLength;
  private int at;

  private PlainRows(byte[] bytes, int offset, int length) {
    this.bytes = bytes;
    at = offset;
    end = offset + length;
  }

  /** Null where there is no shortcut. */
  static @Nullable PlainRows of(byte[] bytes, int offset, int length) {
    PlainRows message = new PlainRows(bytes, offset, length);
    return length > 0 && bytes[offset] == '{' && message.scan() ? message : null;
  }

  /** A parser of the message with {@code []} in place of each list that was cut out. */
  JsonParser parser(JsonFactory factory) throws IOException {
    return factory.createParser(rest, 0, restLength);
  }

  /** The list that was cut from the place of that parser's current token, if any. */
  @Nullable NumberRows cutAt(JsonParser json) {
    long offset = json.currentTokenLocation().getByteOffset();
    for (Cut cut : cuts) {
      if (cut.offset() == offset) {
        return cut.rows();
      }
    }
    return null;
  }

  private boolean scan() {
    boolean inString = false;
    int depth = 0;
    while (at < end && restLength < rest.length - 1) {
      int start = at;
      byte b = bytes[at++];
      rest[restLength++] = b;
      if (b == '\\' || b == 0) {
        return false;
      }
      inString ^= b == '"';
      NumberRows rows = !inString && b == '[' && depth == 1 ? rows() : null;
      if (rows != null) {
        cuts.add(new Cut(restLength - 1, rows));
        rest[restLength++] = ']';
      } else if (!inString) {
        at = start + 1;
        depth += b == '[' || b == '{' ? 1 : b == ']' || b == '}' ? -1 : 0;
      }
    }
    return at == end && !cuts.isEmpty();
  }

  /** Reads from after a list's opening bracket to after its closing one. */
  private @Nullable NumberRows rows() {
    if (peek() != '[') {
      return null;
    }
    float[] values = new float[USUAL_NUMBERS];
    int[] rowEnds = new int[USUAL_NUMBERS / Frame.Landmarks.STRIDE];
    int size = 0;
    int rows = 0;
    int next;
    do {
      if (take() != '[') {
        return null;
      }
      do {
        float value = number();
        if (!Float.isFinite(value) || size == NumberRows.MAX_NUMBERS) {
          return null;
        }
        values = size == values.length ? Arrays.copyOf(values, 4 * size) : values;
        values[size++] = value;
      } while ((next = take()) == ',');
      if (next != ']') {
        return null;
      }
      rowEnds = rows == rowEnds.length ? Arrays.copyOf(rowEnds, 4 * rows) : rowEnds;
      rowEnds[rows++] = size;
    } while ((next = take()) == ',');
    return next == ']' ? NumberRows.of(values, rowEnds, rows) : null;
  }

  /** NaN for anything but a number as JSON spells them. */
  private float number() {
    boolean negative = peek() == '-';
    byte[] text = bytes;
    int start = negative ? at + 1 : at;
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
    at = i;
    boolean exponent = i < end && (text[i] | ' ') == 'e';
    double value = Double.NaN;
    if (!exponent && decimals + (text[start] == '0' ? 0 : whole) <= MOST_DIGITS) {
      value = (double) digits / Decimals.ten(decimals);
    }
    // With over 15 digits the quotient may be off in its last bits, which rarely shows in a float.
    if (Double.isNaN(value)
        || Math.abs((Double.doubleToRawLongBits(value) & DROPPED_BITS) - HALFWAY) <= 4) {
      value = exactly(start);
    }
    return (float) (negative ? -value : value);
  }

  private double exactly(int start) {
    if (at < end && (bytes[at] | ' ') == 'e') {
      at += at + 1 < end && (bytes[at + 1] == '-' || bytes[at + 1] == '+') ? 2 : 1;
      int first = at;
      while (at < end && bytes[at] >= '0' && bytes[at] <= '9') {
        at++;
      }
      if (at == first) {
        return Double.NaN;
      }
    }
    return at - start > LONGEST_NUMBER
        ? Double.NaN
        : NumberInput.parseDouble(
            new String(bytes, start, at - start, StandardCharsets.ISO_8859_1), true);
  }

  /** The next byte after any spaces, or -1. */
  private int peek() {
    while (at < end && bytes[at] == ' ') {
      at++;
    }
    return at < end ? bytes[at] : -1;
  }

  private int take() {
    int next = peek();
    at++;
    return next;
  }
}
