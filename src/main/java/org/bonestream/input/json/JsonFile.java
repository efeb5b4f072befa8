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

/** Reads JSON that is not in the product's own format: a document, or a frame on each line. */
public final class JsonFile {
  private JsonFile() {}

  public static void readDocument(Path file, RawRecording dump) throws IOException {
    try (JsonParser json = JsonTree.FACTORY.createParser(TextFiles.open(file));
        FrameSequences sequences = new FrameSequences(dump)) {
      try {
        json.nextToken();
        new JsonDocument(file, json, dump, sequences).read("", FieldName.of(""));
        boolean several = hasMore(json);
        if (!several && !sequences.isEmpty()) {
          sequences.join();
          return;
        }
        if (!several && json.currentLocation().getCharOffset() > FrameParser.MAX_BYTES) {
          return;
        }
      } catch (JsonProcessingException | BadInputException e) {
        throw placed(file, json, e);
      }
    }
    readFrames(file, dump, dump::add);
  }

  /** Reads each of the file's top values as a frame. */
  public static void readFrames(Path file, RawRecording dump, Consumer<RawFrame> out)
      throws IOException {
    JsonFrame frames = new JsonFrame(dump);
    try (JsonParser json = JsonTree.FACTORY.createParser(TextFiles.open(file))) {
      try {
        while (hasMore(json)) {
          String place = file + ":" + json.currentTokenLocation().getLineNr();
          out.accept(frames.read(JsonTree.read(json), "", place));
        }
      } catch (JsonProcessingException | BadInputException e) {
        throw placed(file, json, e);
      }
    }
  }

  public static void readLines(Path file, RawRecording dump) throws IOException {
    JsonFrame frames = new JsonFrame(dump);
    JsonRecords records = new JsonRecords(dump);
    try (LineReader lines =
        new LineReader(TextFiles.asciiCompatible(file), FrameParser.MAX_BYTES)) {
      while (lines.advance()) {
        String place = file + ":" + lines.number();
        Object value = lines.isBlank() ? null : line(lines, place, dump);
        if (value == null || records.take(value, place, dump::add)) {
          continue;
        }
        RawFrame shot;
        try {
          shot = frames.read(value, "", place);
        } catch (BadInputException e) {
          dump.reject(place, "" + e.getMessage(), lines.copy());
          shot = new RawFrame(place);
        }
        // A line of settings above the frames is no frame.
        if (lines.number() > 1 || !shot.people.isEmpty() || value.equals(List.of())) {
          dump.add(shot);
        }
      }
      records.finish();
    }
  }

  /** Whether the text is one whole JSON value. */
  public static boolean isWhole(String text) {
    try (JsonParser json = JsonTree.FACTORY.createParser(text)) {
      boolean structure = json.nextToken() != null && json.currentToken().isStructStart();
      return structure && json.skipChildren().nextToken() == null;
    } catch (IOException e) {
      return false;
    }
  }

  private static @Nullable Object line(LineReader lines, String place, RawRecording dump)
      throws IOException {
    if (lines.isTooLong()) {
      dump.reject(place, LineReader.TOO_LONG, lines.copy());
      return null;
    }
    try (JsonParser json = JsonTree.FACTORY.createParser(lines.text())) {
      Object value = json.nextToken() == null ? null : JsonTree.read(json);
      if (json.nextToken() == null) {
        return value;
      }
      dump.reject(place, "broken JSON: more text follows the frame", lines.copy());
    } catch (JsonProcessingException e) {
      dump.reject(place, JsonTree.cause(e), lines.copy());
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

  private static BadInputException placed(Path file, JsonParser json, Exception e) {
    String cause =
        e instanceof JsonProcessingException fault ? JsonTree.cause(fault) : "" + e.getMessage();
    String place = file + ":" + json.currentLocation().getLineNr() + ": ";
    return new BadInputException(cause.startsWith(file.toString()) ? cause : place + cause, e);
  }
}
