package org.bonestream.input.raw;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** The names and sizes of input files. */
public final class InputFiles {
  /** The largest file or array that is read. */
  public static final long MAX_BYTES = 16L << 30;

  public static final String TOO_LARGE = "over the limit of 16 GiB";

  private InputFiles() {}

  /** The last part of the path, or empty for a root. */
  public static String name(Path file) {
    return Objects.toString(file.getFileName(), "");
  }

  /** The extension in lower case, without the dot and without {@code .gz}. */
  public static String extension(Path file) {
    String name = name(file).toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
    int dot = name.lastIndexOf('.');
    return dot <= 0 ? "" : name.substring(dot + 1);
  }

  public static long totalBytes(List<Path> files) {
    return files.stream().mapToLong(file -> file.toFile().length()).sum();
  }
}
