package org.bonestream.rig.reader;

import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.regex.Pattern;
import org.bonestream.common.BadInputException;

/** Resolves a rig's URIs. It allows only data URIs, and files in or below the rig's folder. */
final class RigFolder {
  /**
   * The size limit of a rig with all its files, since it is held in memory and sent with the job.
   */
  static final int MAX_BYTES = 128 << 20;

  private static final Pattern SCHEME = Pattern.compile("^([a-zA-Z][a-zA-Z0-9+.-]*:|[/\\\\])");

  private final Path folder;
  private long remainingBytes = MAX_BYTES;

  RigFolder(Path rig) throws IOException {
    folder = rig.toAbsolutePath().resolveSibling("").toRealPath();
  }

  /** A file's bytes, which count towards the limit. */
  byte[] read(Path file) throws IOException {
    remainingBytes -= Files.size(file);
    if (remainingBytes < 0) {
      throw new BadInputException("is larger than the limit of " + (MAX_BYTES >> 20) + " MiB");
    }
    return Files.readAllBytes(file);
  }

  byte[] fetch(String uri, String where) throws IOException {
    try {
      if (isInline(uri)) {
        return Base64.getMimeDecoder().decode(uri.substring(uri.indexOf(',') + 1));
      }
      Path file = folder.resolve(decoded(uri).replace('\\', '/')).normalize();
      // The first two tests come before any look at the disk; the last one follows links.
      if (SCHEME.matcher(uri).find()
          || !file.startsWith(folder)
          || (Files.exists(file) && !file.toRealPath().startsWith(folder))) {
        throw badUri(
            uri, where, "is outside the rig's folder; copy it there, or save the rig as GLB");
      }
      if (!Files.isRegularFile(file)) {
        throw badUri(uri, where, "is missing");
      }
      return read(file);
    } catch (IllegalArgumentException e) {
      throw badUri(uri, where, "is not a valid URI");
    }
  }

  static boolean isInline(String uri) {
    return uri.regionMatches(true, 0, "data:", 0, 5);
  }

  /** Some exporters do not escape names, so a stray percent sign stands for itself. */
  private static String decoded(String uri) {
    String escaped = uri.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B");
    return URLDecoder.decode(escaped, StandardCharsets.UTF_8);
  }

  private static BadInputException badUri(String uri, String where, String cause) {
    String shown = uri.substring(0, Math.min(uri.length(), 100)).replaceAll("\\p{Cntrl}", "?");
    return new BadInputException(where + ": '" + shown + "' " + cause);
  }
}
