package org.bonestream.cli.serve;

import java.nio.file.Path;
import java.util.Optional;

/** Warns when a folder's disk runs low, and again each time that what is left has halved. */
final class DiskSpace {
  private static final long ALWAYS_LOW_BYTES = 256L << 20;

  /** About a day of one camera's frames. */
  private static final long NEVER_LOW_BYTES = 5L << 30;

  private final Path folder;
  private final String consequence;
  private long warnedAtMib = Long.MAX_VALUE;

  DiskSpace(Path folder, String consequence) {
    this.folder = folder;
    this.consequence = consequence;
  }

  /** Says how little is left, if it is little. */
  static Optional<String> shortage(Path folder) {
    return shortage(folder, folder.toFile().getUsableSpace(), folder.toFile().getTotalSpace());
  }

  /** Returns a warning if a new one is due. */
  Optional<String> check() {
    return check(folder.toFile().getUsableSpace(), folder.toFile().getTotalSpace());
  }

  Optional<String> check(long freeBytes, long totalBytes) {
    long freeMib = freeBytes >> 20;
    if (freeMib / 2 > warnedAtMib) {
      warnedAtMib = Long.MAX_VALUE;
    }
    if (freeMib >= warnedAtMib || freeMib > warnedAtMib / 2) {
      return Optional.empty();
    }
    Optional<String> shortage = shortage(folder, freeBytes, totalBytes);
    if (shortage.isPresent()) {
      warnedAtMib = freeMib;
    }
    return shortage.map(text -> text + "; " + consequence);
  }

  /** A folder that is missing, or whose file system does not tell, has a total of 0. */
  private static Optional<String> shortage(Path folder, long freeBytes, long totalBytes) {
    long low = Math.max(ALWAYS_LOW_BYTES, Math.min(NEVER_LOW_BYTES, totalBytes / 10));
    return totalBytes > 0 && freeBytes < low
        ? Optional.of(
            "disk space is low for " + folder + ", with " + (freeBytes >> 20) + " MiB free")
        : Optional.empty();
  }
}
