package org.bonestream.video;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Set;

/**
 * Recognizes video containers without loading FFmpeg: ISO base media files (ISO/IEC 14496-12),
 * QuickTime, and Matroska with WebM (RFC 9559).
 */
public final class VideoFormats {
  public static final Set<String> EXTENSIONS = Set.of("mp4", "m4v", "mov", "mkv", "webm");

  /** FFmpeg's names of those containers. Its others include playlists, which open further files. */
  static final String DEMUXERS = "mov,matroska";

  private static final Set<String> FIRST_BOXES =
      Set.of("ftyp", "moov", "mdat", "wide", "free", "skip");
  private static final byte[] EBML_MAGIC = {0x1a, 0x45, (byte) 0xdf, (byte) 0xa3};

  private VideoFormats() {}

  /** Goes by the first bytes of a file. */
  public static boolean isVideo(byte[] head) {
    // A box starts with its length, whose first byte is no letter of a text.
    return head.length >= 8
        && (Arrays.equals(head, 0, 4, EBML_MAGIC, 0, 4)
            || (head[0] >= 0
                && head[0] < '\t'
                && FIRST_BOXES.contains(new String(head, 4, 4, StandardCharsets.US_ASCII))));
  }
}
