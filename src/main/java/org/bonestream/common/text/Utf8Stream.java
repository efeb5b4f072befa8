package org.bonestream.common.text;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.StandardCharsets;

/** Encodes a reader's text as a stream of UTF-8 bytes. */
final class Utf8Stream extends InputStream {
  private final Reader in;
  private final char[] chars = new char[1 << 13];
  private ByteBuffer bytes = ByteBuffer.allocate(0);

  Utf8Stream(Reader in) {
    this.in = in;
  }

  @Override
  public int read() throws IOException {
    return fill() ? bytes.get() & 0xff : -1;
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    if (!fill()) {
      return -1;
    }
    int count = Math.min(length, bytes.remaining());
    bytes.get(target, offset, count);
    return count;
  }

  private boolean fill() throws IOException {
    while (!bytes.hasRemaining()) {
      int count = in.read(chars, 0, chars.length - 1);
      if (count < 0) {
        return false;
      }
      // The halves of a surrogate pair must be encoded together.
      if (count > 0 && Character.isHighSurrogate(chars[count - 1])) {
        count += Math.max(0, in.read(chars, count, 1));
      }
      bytes = StandardCharsets.UTF_8.encode(CharBuffer.wrap(chars, 0, count));
    }
    return true;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
