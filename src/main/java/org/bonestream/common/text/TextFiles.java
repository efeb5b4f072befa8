package org.bonestream.common.text;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;
import org.bonestream.common.BadInputException;

/**
 * Opens text however it was saved: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, a
 * legacy code page, and gzip (RFC 1952) around any of them. Bytes that are not UTF-8 are read as
 * Windows-1252.
 */
public final class TextFiles {
  private static final int BUFFER_BYTES = 1 << 14;
  private static final Charset UTF_32LE = Charset.forName("UTF-32LE");
  private static final Charset UTF_32BE = Charset.forName("UTF-32BE");

  private TextFiles() {}

  /** Streams the file's text, without its byte-order mark. */
  public static Reader open(Path file) throws IOException {
    return decode(bytes(file));
  }

  /**
   * Reads the whole text.
   *
   * @throws BadInputException naming the file, if it has more than {@code maxBytes} once unpacked
   */
  public static String read(Path file, int maxBytes) throws IOException {
    try (InputStream in = bytes(file)) {
      byte[] all = in.readNBytes(maxBytes);
      if (in.read() >= 0) {
        throw new BadInputException(file + ": larger than the limit of " + maxBytes + " bytes");
      }
      StringBuilder text = new StringBuilder(all.length);
      Reader reader = decode(new ByteArrayInputStream(all));
      char[] chunk = new char[BUFFER_BYTES];
      for (int count; (count = reader.read(chunk)) >= 0; ) {
        text.append(chunk, 0, count);
      }
      return text.toString();
    }
  }

  /** The file's bytes, unpacked if it is gzip. The stream supports {@code mark}. */
  public static InputStream bytes(Path file) throws IOException {
    InputStream in = new BufferedInputStream(Files.newInputStream(file), BUFFER_BYTES);
    try {
      byte[] head = peek(in, 2);
      if (!startsWith(head, 0x1f, 0x8b)) {
        return in;
      }
      InputStream decompressed = new GZIPInputStream(in, BUFFER_BYTES);
      return new BufferedInputStream(
          new DecompressionLimit(decompressed, Files.size(file)), BUFFER_BYTES);
    } catch (IOException e) {
      in.close();
      throw e;
    }
  }

  /**
   * The file's text as bytes in which ASCII is ASCII, for parsers that a {@link Reader} would slow
   * down: UTF-16 and UTF-32 become UTF-8, and the rest stays as it is. See {@link #text}. The
   * stream supports {@code mark}.
   */
  public static InputStream asciiCompatible(Path file) throws IOException {
    InputStream in = bytes(file);
    try {
      Charset charset = skipByteOrderMark(in);
      return charset.equals(StandardCharsets.UTF_8)
          ? in
          : new BufferedInputStream(new Utf8Stream(new InputStreamReader(in, charset)));
    } catch (IOException e) {
      in.close();
      throw e;
    }
  }

  /** Decodes a part of {@link #asciiCompatible}: as UTF-8 if it is that, else as Windows-1252. */
  public static String text(byte[] bytes, int offset, int length) {
    String text = new String(bytes, offset, length, StandardCharsets.UTF_8);
    return text.indexOf('\uFFFD') < 0
        ? text
        : new String(bytes, offset, length, LenientUtf8Reader.LEGACY);
  }

  /** Decodes a stream that supports {@code mark}. */
  public static Reader decode(InputStream in) throws IOException {
    Charset charset = skipByteOrderMark(in);
    return charset.equals(StandardCharsets.UTF_8)
        ? new LenientUtf8Reader(in)
        : new InputStreamReader(in, charset);
  }

  /**
   * Skips the byte-order mark of a stream that supports {@code mark}, and returns the encoding.
   * UTF-8 is returned for legacy code pages too.
   */
  public static Charset skipByteOrderMark(InputStream in) throws IOException {
    byte[] head = peek(in, 4);
    if (startsWith(head, 0xef, 0xbb, 0xbf)) {
      // A file that was saved twice by a careless tool has two.
      in.skipNBytes(3);
      if (startsWith(peek(in, 3), 0xef, 0xbb, 0xbf)) {
        in.skipNBytes(3);
      }
      return StandardCharsets.UTF_8;
    }
    if (startsWith(head, 0xff, 0xfe, 0, 0) || startsWith(head, 0, 0, 0xfe, 0xff)) {
      in.skipNBytes(4);
      return head[0] == 0 ? UTF_32BE : UTF_32LE;
    }
    if (startsWith(head, 0xff, 0xfe) || startsWith(head, 0xfe, 0xff)) {
      in.skipNBytes(2);
      return head[0] == (byte) 0xff ? StandardCharsets.UTF_16LE : StandardCharsets.UTF_16BE;
    }
    // UTF-16 without a byte-order mark is recognized by the zero bytes of its first two characters,
    // which are assumed to be ASCII.
    if (head.length == 4 && head[0] != 0 && head[1] == 0 && head[2] != 0 && head[3] == 0) {
      return StandardCharsets.UTF_16LE;
    }
    if (head.length == 4 && head[0] == 0 && head[1] != 0 && head[2] == 0 && head[3] != 0) {
      return StandardCharsets.UTF_16BE;
    }
    return StandardCharsets.UTF_8;
  }

  /** Up to {@code count} of the next bytes, left unread. */
  public static byte[] peek(InputStream in, int count) throws IOException {
    in.mark(count);
    byte[] head = in.readNBytes(count);
    in.reset();
    return head;
  }

  public static boolean startsWith(byte[] head, int... expected) {
    for (int i = 0; i < expected.length; i++) {
      if (i >= head.length || head[i] != (byte) expected[i]) {
        return false;
      }
    }
    return true;
  }
}
