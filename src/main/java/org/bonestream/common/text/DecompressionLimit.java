package org.bonestream.common.text;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;

/**
 * Guards against decompression bombs: it fails a stream that expands far more than any recording
 * does.
 */
public final class DecompressionLimit extends FilterInputStream {
  /**
   * The largest allowed compression ratio. Indented JSON of real motion compresses about 15 to 1,
   * and deflate's own ceiling is 1032 to 1.
   */
  public static final int MAX_RATIO = 200;

  /**
   * Up to this decompressed size any ratio is allowed, because a still pose or an empty room
   * compresses very well.
   */
  public static final long ALWAYS_ALLOWED_BYTES = 256L << 20;

  public static final String EXCEEDED =
      "unpacks to more than the limit of " + MAX_RATIO + " times its size; unpack it first";

  private long remainingBytes;

  public DecompressionLimit(InputStream decompressed, long compressedBytes) {
    super(decompressed);
    remainingBytes = maxBytes(compressedBytes);
  }

  /** The largest decompressed size that is allowed for a file of this size, in bytes. */
  public static long maxBytes(long compressedBytes) {
    return Math.max(ALWAYS_ALLOWED_BYTES, MAX_RATIO * compressedBytes);
  }

  @Override
  public int read() throws IOException {
    int value = in.read();
    consume(value < 0 ? 0 : 1);
    return value;
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    int count = in.read(target, offset, length);
    consume(Math.max(count, 0));
    return count;
  }

  private void consume(int count) throws IOException {
    remainingBytes -= count;
    if (remainingBytes < 0) {
      throw new IOException(EXCEEDED);
    }
  }
}
