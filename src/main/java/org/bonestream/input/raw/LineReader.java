package org.bonestream.input.raw;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.bonestream.common.text.TextFiles;

/** Reads the lines of a stream as ranges of one reused buffer. LF, CRLF and CR all end a line. */
public final class LineReader implements Closeable {
  public static final String TOO_LONG = "the line is over the limit of 1 MiB";

  private final InputStream in;
  private final int maxBytes;
  private final boolean stopAtLimit;
  private byte[] buffer = new byte[1 << 15];
  private int filled;
  private int start;
  private int end;
  private int next;
  private long number;
  private long dropped;
  private boolean afterCarriageReturn;

  /** Of a line longer than {@code maxBytes}, only the start is kept. */
  public LineReader(InputStream in, int maxBytes) {
    this(in, maxBytes, false);
  }

  /** With {@code stopAtLimit} such a line is not read to its end, and counts as several. */
  public LineReader(InputStream in, int maxBytes, boolean stopAtLimit) {
    this.in = in;
    this.stopAtLimit = stopAtLimit;
    this.maxBytes = maxBytes;
  }

  /** Moves to the next line; false at the end. */
  public boolean advance() throws IOException {
    start = next;
    dropped = 0;
    if (afterCarriageReturn && (start < filled || refill()) && buffer[start] == '\n') {
      start++;
    }
    int scanned = 0;
    while (true) {
      end = lineBreak(start + scanned);
      if (end < filled) {
        afterCarriageReturn = buffer[end] == '\r';
        next = end + 1;
        number++;
        return true;
      }
      scanned = Math.min(end - start, maxBytes);
      dropped += end - start - scanned;
      filled = start + scanned;
      if ((stopAtLimit && dropped > 0) || !refill()) {
        end = filled;
        next = filled;
        afterCarriageReturn = false;
        number++;
        return end > start;
      }
    }
  }

  /** Moves to the next line that is not blank; false at the end. */
  public boolean advanceToText() throws IOException {
    while (advance()) {
      if (!isBlank()) {
        return true;
      }
    }
    return false;
  }

  private int lineBreak(int from) {
    byte[] bytes = buffer;
    int limit = filled;
    for (int at = from; at < limit; at++) {
      if (bytes[at] <= '\r' && (bytes[at] == '\n' || bytes[at] == '\r')) {
        return at;
      }
    }
    return limit;
  }

  private boolean refill() throws IOException {
    System.arraycopy(buffer, start, buffer, 0, filled - start);
    filled -= start;
    start = 0;
    if (filled > buffer.length / 2) {
      buffer = Arrays.copyOf(buffer, 2 * buffer.length);
    }
    int count = in.read(buffer, filled, buffer.length - filled);
    filled += Math.max(count, 0);
    return count >= 0;
  }

  public byte[] buffer() {
    return buffer;
  }

  public int start() {
    return start;
  }

  public int length() {
    return end - start;
  }

  /** The current line's number, counted from 1. */
  public long number() {
    return number;
  }

  public boolean isTooLong() {
    return dropped > 0 || length() > maxBytes;
  }

  public boolean isBlank() {
    for (int at = start; at < end; at++) {
      // 0x1a is the end-of-file mark that DOS tools add.
      if (buffer[at] != ' ' && buffer[at] != '\t' && buffer[at] != 0x1a) {
        return false;
      }
    }
    return true;
  }

  public String text() {
    return TextFiles.text(buffer, start, length());
  }

  public byte[] copy() {
    return Arrays.copyOfRange(buffer, start, end);
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
