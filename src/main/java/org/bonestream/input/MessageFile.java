package org.bonestream.input;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.bonestream.common.TextFiles;
import org.bonestream.message.FrameParser;
import org.bonestream.message.Reject;
import org.jspecify.annotations.Nullable;

/** The frames of a JSON Lines file of messages, one at a time. */
final class MessageFile implements AutoCloseable {
  private final Path file;
  private final Lines lines;
  private final Consumer<Reject> rejects;

  MessageFile(Path file, Consumer<Reject> rejects) {
    this.file = file;
    this.rejects = rejects;
    try {
      lines = new Lines(TextFiles.asciiCompatible(file), FrameParser.MAX_BYTES);
    } catch (IOException e) {
      throw Failures.of(file, e);
    }
  }

  /** The next good line's frame, or null at the end. */
  @Nullable Frame next() {
    try {
      while (lines.advance()) {
        Frame frame = lines.isBlank() ? null : parseLine();
        if (frame != null) {
          return frame;
        }
      }
      return null;
    } catch (IOException e) {
      throw new BadInputException(place(lines.number() + 1) + ": " + Failures.cause(e), e);
    }
  }

  private @Nullable Frame parseLine() {
    try {
      if (lines.isTooLong()) {
        throw new BadInputException("the line is over the limit of 1 MiB");
      }
      return parse(lines);
    } catch (BadInputException e) {
      rejects.accept(Reject.of(place(lines.number()), "" + e.getMessage(), lines.copy()));
      return null;
    }
  }

  /** Parses the current line, which may be in a legacy code page. */
  static Frame parse(Lines lines) {
    try {
      return FrameParser.parse(lines.buffer(), lines.start(), lines.length());
    } catch (BadInputException e) {
      byte[] utf8 =
          TextFiles.text(lines.buffer(), lines.start(), lines.length())
              .getBytes(StandardCharsets.UTF_8);
      if (utf8.length == lines.length()) {
        throw e;
      }
      return FrameParser.parse(utf8);
    }
  }

  private String place(long line) {
    return file + ":" + line;
  }

  @Override
  public void close() {
    try {
      lines.close();
    } catch (IOException e) {
      throw Failures.of(file, e);
    }
  }
}
