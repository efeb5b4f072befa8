package org.bonestream.video;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.bonestream.common.BadInputException;

/**
 * The kinds of picture that are read, known by their first bytes. Their headers are parsed here, so
 * that one which is too large never reaches a decoder.
 */
enum PictureFormat {
  /** ITU-T T.81, annex B. */
  JPEG("mjpeg"),
  /** ISO/IEC 15948. */
  PNG("png"),
  BMP("bmp"),
  /** TIFF 6.0, section 2. */
  TIFF("tiff"),
  /** RFC 9649. */
  WEBP("webp");

  static final Set<String> EXTENSIONS = Set.of("jpg", "jpeg", "png", "bmp", "tif", "tiff", "webp");

  /** The largest picture with four channels of 16 bits takes 512 MiB. */
  private static final long MAX_BYTES = 600L << 20;

  private static final int TIFF_WIDTH = 256;
  private static final int TIFF_HEIGHT = 257;
  private static final int TIFF_SHORT = 3;

  /** FFmpeg's name of its decoder. */
  final String decoder;

  /** The size is in pixels, as they are stored. */
  record Header(PictureFormat format, long width, long height) {}

  PictureFormat(String decoder) {
    this.decoder = decoder;
  }

  /** Throws {@link BadInputException}, with the cause alone, if it is too large. */
  static byte[] read(Path file) throws IOException {
    if (Files.size(file) > MAX_BYTES) {
      throw new BadInputException("it is over the limit of 600 MiB");
    }
    return Files.readAllBytes(file);
  }

  /** Throws {@link BadInputException} with the cause alone. */
  static Header header(byte[] file) {
    ByteBuffer big = ByteBuffer.wrap(file);
    ByteBuffer little = ByteBuffer.wrap(file).order(ByteOrder.LITTLE_ENDIAN);
    String start = new String(file, 0, Math.min(16, file.length), StandardCharsets.ISO_8859_1);
    try {
      if (start.startsWith("\u00ff\u00d8")) {
        return jpeg(big);
      } else if (start.startsWith("\u0089PNG")) {
        return new Header(PNG, unsignedInt(big, 16), unsignedInt(big, 20));
      } else if (start.startsWith("BM")) {
        // The oldest form of the header has sides of 16 bits. A negative height means top down.
        return little.getInt(14) == 12
            ? new Header(BMP, little.getChar(18), little.getChar(20))
            : new Header(BMP, unsignedInt(little, 18), Math.abs((long) little.getInt(22)));
      } else if (start.startsWith("II*\0") || start.startsWith("MM\0*")) {
        return tiff(start.startsWith("II") ? little : big);
      } else if (start.startsWith("RIFF") && start.startsWith("WEBP", 8)) {
        return webp(little, start.substring(12));
      }
    } catch (IndexOutOfBoundsException e) {
      throw new BadInputException("its header is damaged or cut off", e);
    }
    throw new BadInputException(
        file.length == 0 ? "the file is empty" : "it is no JPEG, PNG, BMP, TIFF or WebP picture");
  }

  /** Skips the segments before the frame header, and with them any thumbnail. */
  private static Header jpeg(ByteBuffer file) {
    int at = 2;
    while (true) {
      int marker = file.getChar(at);
      if ((marker & 0xfff0) == 0xffc0 && marker != 0xffc4 && marker != 0xffc8 && marker != 0xffcc) {
        return new Header(JPEG, file.getChar(at + 7), file.getChar(at + 5));
      }
      at += marker > 0xff00 && marker != 0xffff ? 2 + file.getChar(at + 2) : 1;
    }
  }

  private static Header tiff(ByteBuffer file) {
    int directory = file.getInt(4);
    long width = 0;
    long height = 0;
    for (int entry = 0; entry < file.getChar(directory); entry++) {
      int at = directory + 2 + 12 * entry;
      long value =
          file.getChar(at + 2) == TIFF_SHORT ? file.getChar(at + 8) : unsignedInt(file, at + 8);
      width = file.getChar(at) == TIFF_WIDTH ? value : width;
      height = file.getChar(at) == TIFF_HEIGHT ? value : height;
    }
    return new Header(TIFF, width, height);
  }

  private static Header webp(ByteBuffer file, String firstChunk) {
    return switch (firstChunk) {
      case "VP8X" ->
          new Header(WEBP, 1L + (file.getInt(24) & 0xffffff), 1L + (file.getInt(26) >>> 8));
      case "VP8L" ->
          new Header(
              WEBP, 1L + (file.getInt(21) & 0x3fff), 1L + ((file.getInt(21) >> 14) & 0x3fff));
      default -> new Header(WEBP, file.getChar(26) & 0x3fff, file.getChar(28) & 0x3fff);
    };
  }

  private static long unsignedInt(ByteBuffer file, int at) {
    return Integer.toUnsignedLong(file.getInt(at));
  }
}
