package org.bonestream.input.messages;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Layout;
import org.bonestream.common.BadInputException;
import org.bonestream.common.text.TextFiles;
import org.bonestream.input.InputSettings;
import org.bonestream.input.raw.LineReader;
import org.bonestream.input.raw.ReadErrors;
import org.bonestream.message.FrameParser;
import org.bonestream.message.Reject;
import org.jspecify.annotations.Nullable;

/** Reads the frames of a JSON Lines file of the product's own messages, one at a time. */
public final class MessageFile implements AutoCloseable {
  private static final List<Pattern> MESSAGE_FIELDS =
      Stream.of("timestamp_us", "world|image|orientations|joints")
          .map(names -> Pattern.compile("\"(" + names + ")\"\\s*:"))
          .toList();

  private final Path file;
  private final LineReader lines;
  private final Layout layout;
  private final Consumer<Reject> rejects;

  MessageFile(Path file, InputSettings settings, Consumer<Reject> rejects) {
    layout = Layout.named(settings.layout()).orElse(Layout.DEFAULT);
    this.file = file;
    this.rejects = rejects;
    try {
      lines = new LineReader(TextFiles.asciiCompatible(file), FrameParser.MAX_BYTES);
    } catch (IOException e) {
      throw ReadErrors.of(file, e);
    }
  }

  /** The next good line's frame, or null at the end. */
  @Nullable Frame next() {
    try {
      for (int bad = 0; lines.advanceToText(); bad++) {
        if (bad == ReadErrors.MAX_CONSECUTIVE_REJECTS) {
          throw ReadErrors.tooManyRejects(location(lines.number()));
        }
        Frame frame = parseLine();
        if (frame != null) {
          return frame;
        }
      }
      return null;
    } catch (IOException e) {
      throw new BadInputException(location(lines.number() + 1) + ": " + ReadErrors.cause(e), e);
    }
  }

  private @Nullable Frame parseLine() {
    try {
      if (lines.isTooLong()) {
        throw new BadInputException(LineReader.TOO_LONG);
      }
      return parse(lines, layout);
    } catch (BadInputException e) {
      rejects.accept(Reject.of(location(lines.number()), "" + e.getMessage(), lines.copy()));
      return null;
    }
  }

  /** Whether the current line is a message of the product's own. */
  public static boolean isMessage(LineReader lines) {
    try {
      return !lines.isTooLong()
          && lines.text().contains("\"performer\"")
          && !parse(lines, Layout.DEFAULT).isEnd();
    } catch (BadInputException e) {
      // The line may be a faulty message. Another tool's output may name a performer too, but does
      // not have a message's other fields.
      String text = lines.text().strip();
      return text.startsWith("{")
          && !text.contains("\"frames\"")
          && MESSAGE_FIELDS.stream().allMatch(field -> field.matcher(text).find());
    }
  }

  /** Parses the current line, which may be in a legacy code page. */
  private static Frame parse(LineReader lines, Layout layout) {
    try {
      return FrameParser.parse(lines.buffer(), lines.start(), lines.length(), layout);
    } catch (BadInputException e) {
      byte[] utf8 = lines.text().getBytes(StandardCharsets.UTF_8);
      if (utf8.length == lines.length()) {
        throw e;
      }
      return FrameParser.parse(utf8, 0, utf8.length, layout);
    }
  }

  private String location(long line) {
    return file + ":" + line;
  }

  @Override
  public void close() {
    try {
      lines.close();
    } catch (IOException e) {
      throw ReadErrors.of(file, e);
    }
  }
}
