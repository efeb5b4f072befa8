package org.bonestream.video;

import java.io.File;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;
import org.bonestream.common.BadInputException;

/** A camera, a stream or a file that a {@link LiveDecoder} reads at its own pace. */
public abstract sealed class LiveSource permits CameraDevice, LiveSource.PacedFile, RtspStream {
  /** A scheme, a user and password before a host, or a password in a query. */
  private static final Pattern ADDRESS =
      Pattern.compile("(?is)\\w\\w:/|:.*@|(pass(word|wd)?|pwd)=");

  /**
   * Reads what a user typed, and opens nothing. A failure never quotes what may hold a password.
   *
   * @param size {@code WIDTHxHEIGHT} to ask of a camera; empty for its own
   * @param fps the rate to ask of a camera; 0 for its own
   */
  public static LiveSource parse(String text, String size, double fps) {
    if (text.matches("(?is)rtsps?://.*")) {
      return new RtspStream(text);
    }
    if (!text.matches("\\d+") && new File(text).isFile()) {
      return new PacedFile(Path.of(text));
    }
    if (mayHoldPassword(text)) {
      throw new BadInputException(
          "it is no file or camera, and an address must start with rtsp:// or rtsps://");
    }
    if (text.matches("\\d+|/dev/.+")) {
      return new CameraDevice(text, size, fps);
    }
    if (new File(text).isDirectory()) {
      throw new BadInputException(text + " is a folder; name its videos");
    }
    String extension = text.substring(text.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
    if (text.isBlank()
        || text.matches("(?s)[./~].*")
        || VideoFormats.EXTENSIONS.contains(extension)) {
      throw new BadInputException(text + ": no such file");
    }
    return new CameraDevice(text, size, fps);
  }

  /** Whether the text looks like an address, which must then not be shown. */
  public static boolean mayHoldPassword(String text) {
    return ADDRESS.matcher(text).find();
  }

  /** What messages call it. It holds no password. */
  public abstract String label();

  /** The camera's name, if the user gives none. It holds no password. */
  public abstract String defaultName();

  /** Its path, if it is a file. A file ends, whereas other sources can only go away. */
  public Optional<Path> file() {
    return Optional.empty();
  }

  abstract Demuxer open(BooleanSupplier cancelled);

  /** A video file that stands in for a camera. */
  static final class PacedFile extends LiveSource {
    private final Path path;

    PacedFile(Path path) {
      this.path = path;
    }

    @Override
    public String label() {
      return path.toString();
    }

    @Override
    public String defaultName() {
      return String.valueOf(path.getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "");
    }

    @Override
    public Optional<Path> file() {
      return Optional.of(path);
    }

    @Override
    Demuxer open(BooleanSupplier cancelled) {
      return new Demuxer(path);
    }
  }
}
