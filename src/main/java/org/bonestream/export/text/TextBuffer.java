package org.bonestream.export.text;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.bonestream.common.BadInputException;
import org.bonestream.common.Finite;

/**
 * Builds UTF-8 text that is mostly numbers. They are written in fixed point, which is many times
 * faster than the JDK's formatting, and the same in every locale and on every JDK.
 */
public final class TextBuffer {
  private static final int BLOCK_BYTES = 1 << 15;
  private static final int MAX_NUMBER_BYTES = 32;
  private static final int[] POWERS_OF_TEN = {
    1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000
  };

  private byte[] bytes;
  private int size;

  public TextBuffer() {
    this(BLOCK_BYTES + BLOCK_BYTES / 4);
  }

  public TextBuffer(int capacity) {
    bytes = new byte[capacity];
  }

  /** Appends an ASCII character. */
  public TextBuffer put(char character) {
    reserve(1);
    bytes[size++] = (byte) character;
    return this;
  }

  public TextBuffer put(String text) {
    return put(text.getBytes(StandardCharsets.UTF_8));
  }

  public TextBuffer put(byte[] text) {
    reserve(text.length);
    System.arraycopy(text, 0, bytes, size, text.length);
    size += text.length;
    return this;
  }

  /**
   * Appends a number rounded to at most 9 {@code decimals}, with no exponent, no trailing zeros and
   * no negative zero.
   *
   * @throws BadInputException if the value is not finite, or too large for fixed point
   */
  public TextBuffer number(double value, int decimals) {
    reserve(MAX_NUMBER_BYTES);
    int unit = POWERS_OF_TEN[decimals];
    long scaled = (long) (Math.abs(Finite.require(value)) * unit + 0.5);
    if (scaled == Long.MAX_VALUE) {
      throw new BadInputException("a value is " + value + ", which is too large to write");
    }
    if (value < 0 && scaled != 0) {
      bytes[size++] = '-';
    }
    if (scaled < unit) {
      bytes[size++] = '0';
    } else {
      long whole = scaled / unit;
      scaled -= whole * unit;
      digits(whole);
    }
    if (scaled != 0) {
      fraction((int) scaled, decimals);
    }
    return this;
  }

  private void digits(long whole) {
    for (long rest = whole; rest != 0; rest /= 10) {
      size++;
    }
    int index = size;
    for (long rest = whole; rest != 0; rest /= 10) {
      bytes[--index] = (byte) ('0' + rest % 10);
    }
  }

  private void fraction(int scaled, int decimals) {
    bytes[size] = '.';
    int rest = scaled;
    for (int digit = decimals; digit > 0; digit--) {
      bytes[size + digit] = (byte) ('0' + rest % 10);
      rest /= 10;
    }
    size += decimals + 1;
    while (bytes[size - 1] == '0') {
      size--;
    }
  }

  /** Writes the text out and empties the buffer, if it holds at least one block. */
  public void drainIfLarge(OutputStream out) throws IOException {
    if (size >= BLOCK_BYTES) {
      drain(out);
    }
  }

  public void drain(OutputStream out) throws IOException {
    out.write(bytes, 0, size);
    size = 0;
  }

  public byte[] toBytes() {
    return Arrays.copyOf(bytes, size);
  }

  private void reserve(int extraBytes) {
    if (size + extraBytes > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(2 * bytes.length, size + extraBytes));
    }
  }
}
