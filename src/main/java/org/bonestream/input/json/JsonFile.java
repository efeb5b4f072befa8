package org.bonestream.input.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.bonestream.common.BadInputException;
import org.bonestream.common.text.TextFiles;
import org.bonestream.input.raw.FieldName;
import org.bonestream.input.raw.FrameSequences;
import org.bonestream.input.raw.LineReader;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawRecording;
import org.bonestream.message.FrameParser;
import org.jspecify.annotations.Nullable;

/**
 * Reads landmarks from JSON that is not in the product's own format: one document (RFC 8259), or
 * JSON Lines with a frame on each line.
 */
public final class JsonFile {
  private JsonFile() {}

  /**
   * Reads a document with lists of frames. If it has none, or is followed by more values, each
   * top-level value is read as one frame.
   */
  public static void readDocument(Path file, RawRecording recording) throws IOException {
    try (JsonParser json = JsonTree.FACTORY.createParser(TextFiles.open(file));
        FrameSequences sequences = new FrameSequences(recording)) {
      try {
        json.nextToken();
        new JsonDocument(file, json, recording, sequences).read("", FieldName.of(""));
        boolean several = hasMore(json);
        if (!several && !sequences.isEmpty()) {
          sequences.join();
          return;
        }
        if (!several && json.currentLocation().getCharOffset() > FrameParser.MAX_BYTES) {
          return;
        }
      } catch (JsonProcessingException | BadInputException e) {
        throw withLocation(file, json, e);
      }
    }
    readFrames(file, recording, recording::add);
  }

  /** Reads each of the file's top-level values as a frame. */
  public static void readFrames(Path file, RawRecording recording, Consumer<RawFrame> out)
      throws IOException {
    JsonFrame frameReader = new JsonFrame(recording);
    try (JsonParser json = JsonTree.FACTORY.createParser(TextFiles.open(file))) {
      try {
        while (hasMore(json)) {
          String location = file + ":" + json.currentTokenLocation().getLineNr();
          out.accept(frameReader.read(JsonTree.read(json), "", location));
        }
      } catch (JsonProcessingException | BadInputException e) {
        throw withLocation(file, json, e);
      }
    }
  }

  public static void readLines(Path file, RawRecording recording) throws IOException {
    JsonFrame frameReader = new JsonFrame(recording);
    JsonRecords records = new JsonRecords(recording);
    try (LineReader lines =
        new LineReader(TextFiles.asciiCompatible(file), FrameParser.MAX_BYTES)) {
      while (lines.advance()) {
        String location = file + ":" + lines.number();
        Object value = lines.isBlank() ? null : parseLine(lines, location, recording);
        if (value == null || records.accept(value, location, recording::add)) {
          continue;
        }
        RawFrame frame;
        try {
          frame = frameReader.read(value, "", location);
        } catch (BadInputException e) {
          recording.reject(location, "" + e.getMessage(), lines.copy());
          frame = new RawFrame(location);
        }
        // A first line with nobody in it holds metadata, and is not a frame.
        if (lines.number() > 1 || !frame.people().isEmpty() || value.equals(List.of())) {
          recording.add(frame);
        }
      }
      records.finish();
    }
  }

  /** Whether the text is one complete JSON object or array. */
  public static boolean isCompleteValue(String text) {
    try (JsonParser json = JsonTree.FACTORY.createParser(text)) {
      boolean structure = json.nextToken() != null && json.currentToken().isStructStart();
      return structure && json.skipChildren().nextToken() == null;
    } catch (IOException e) {
      return false;
    }
  }

  private static @Nullable Object parseLine(
      LineReader lines, String location, RawRecording recording) throws IOException {
    if (lines.isTooLong()) {
      recording.reject(location, LineReader.TOO_LONG, lines.copy());
      return null;
    }
    try (JsonParser json = JsonTree.FACTORY.createParser(lines.text())) {
      Object value = json.nextToken() == null ? null : JsonTree.read(json);
      if (json.nextToken() == null) {
        return value;
      }
      recording.reject(location, "broken JSON: more text follows the frame", lines.copy());
    } catch (JsonProcessingException e) {
      recording.reject(location, JsonTree.cause(e), lines.copy());
    }
    return null;
  }

  private static boolean hasMore(JsonParser json) throws IOException {
    try {
      return json.nextToken() != null;
    } catch (JsonProcessingException e) {
      // The end-of-file mark that DOS tools add.
      if (e.getOriginalMessage().contains("code 26)")) {
        return false;
      }
      throw e;
    }
  }

  private static BadInputException withLocation(Path file, JsonParser json, Exception e) {
    String cause =
        e instanceof JsonProcessingException syntax ? JsonTree.cause(syntax) : "" + e.getMessage();
    String location = file + ":" + json.currentLocation().getLineNr() + ": ";
    return new BadInputException(cause.startsWith(file.toString()) ? cause : location + cause, e);
  }
}
