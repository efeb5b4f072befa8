package org.bonestream.common.text;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;

/** Fails a decompressing stream that grows far beyond what any recording does. */
public final class DecompressionLimit extends FilterInputStream {
  /** Indented JSON of real motion packs about 15 to 1; deflate's own ceiling is 1032 to 1. */
  public static final int MAX_RATIO = 200;

  /** Up to here any ratio is fine: a still pose or an empty room packs very well. */
  public static final long FREE_BYTES = 256L << 20;

  public static final String EXCEEDED =
      "unpacks to more than the limit of " + MAX_RATIO + " times its size; unpack it first";

  private long left;

  public DecompressionLimit(InputStream unpacked, long packedBytes) {
    super(unpacked);
    left = allowed(packedBytes);
  }

  /** The most bytes that a file of this size may unpack to. */
  public static long allowed(long packedBytes) {
    return Math.max(FREE_BYTES, MAX_RATIO * packedBytes);
  }

  @Override
  public int read() throws IOException {
    int value = in.read();
    spend(value < 0 ? 0 : 1);
    return value;
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    int count = in.read(target, offset, length);
    spend(Math.max(count, 0));
    return count;
  }

  private void spend(int count) throws IOException {
    left -= count;
    if (left < 0) {
      throw new IOException(EXCEEDED);
    }
  }
}
