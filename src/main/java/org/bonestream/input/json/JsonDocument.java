package org.bonestream.input.json;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import org.bonestream.common.BadInputException;
import org.bonestream.input.PerformerNames;
import org.bonestream.input.raw.FieldName;
import org.bonestream.input.raw.FrameSequences;
import org.bonestream.input.raw.PointNames;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawRecording;

/** Finds the frames in one JSON document, however they are wrapped, and streams them. */
final class JsonDocument {
  private static final Pattern FRAME_KEY =
      Pattern.compile(
          "(?i)((frame|image|img|f|t)[-_ ]?)?(\\d{1,15}(\\.\\d{1,20})?)(\\.(jpe?g|png))?");

  /** An item of a list that has more bodies than this is a clip of its own, not a crowd. */
  private static final int MOST_BARE_PEOPLE = 16;

  private final Path file;
  private final JsonParser json;
  private final RawRecording dump;
  private final JsonFrame frames;
  private final FrameSequences sequences;

  JsonDocument(Path file, JsonParser json, RawRecording dump, FrameSequences sequences) {
    this.file = file;
    this.json = json;
    this.dump = dump;
    this.sequences = sequences;
    frames = new JsonFrame(dump);
  }

  /**
   * Reads the value at the parser's current token. {@code path} names the fields that lead to it.
   */
  void read(String path, FieldName key) throws IOException {
    if (json.currentToken() == JsonToken.START_OBJECT) {
      object(path);
    } else if (json.currentToken() == JsonToken.START_ARRAY) {
      array(path, key);
    } else if (key.meaning() == FieldName.Meaning.PERFORMER) {
      dump.header.performer = JsonTree.text(JsonTree.read(json));
    } else {
      dump.header.take(key, JsonTree.number(JsonTree.read(json)));
    }
  }

  private void object(String path) throws IOException {
    JsonTrajectories trajectories = new JsonTrajectories();
    try (FrameSequences.Sequence keyed = sequences.start(path)) {
      for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
        json.nextToken();
        Matcher number = FRAME_KEY.matcher(name);
        if (number.matches()) {
          String place = place();
          RawFrame shot = shot(JsonTree.read(json), path, place);
          double value = Double.parseDouble(number.group(3));
          if (number.group(4) != null && Double.isNaN(shot.time)) {
            shot.time = value;
            dump.header.timeIs(FieldName.of("the keys"));
          } else if (Double.isNaN(shot.number)) {
            shot.number = value;
          }
          keyed.add(shot);
        } else if (json.currentToken() == JsonToken.START_ARRAY
            && PointNames.landmark(name) >= 0
            && !isWrapper(name)) {
          trajectories.read(name, json, new JsonPoints(dump.keys));
        } else if (dump.keys.of(name).foreign()) {
          json.skipChildren();
        } else {
          read(path.isEmpty() ? name : path + "." + name, dump.keys.of(name));
        }
      }
      trajectories.finish(path, place(), keyed::add);
    }
  }

  /** "root" is a name for the pelvis, and also for a document's top. */
  private boolean isWrapper(String name) {
    return dump.keys.of(name).plain().equals("root");
  }

  private void array(String path, FieldName key) throws IOException {
    DoubleStream.Builder numbers = DoubleStream.builder();
    JsonRecords records = new JsonRecords(dump);
    try (FrameSequences.Sequence sequence = sequences.start(path)) {
      for (int index = 0; json.nextToken() != JsonToken.END_ARRAY; index++) {
        String place = place();
        Object item = JsonTree.read(json, (field, before) -> clip(path, field, before));
        if (JsonTree.isScalar(item) && index < RawRecording.MOST_FRAMES) {
          String text = key.meaning() == FieldName.Meaning.TIME ? JsonTree.text(item) : "";
          numbers.add(dump.header.time(text, JsonTree.number(item)));
        }
        // The people of a lone frame are not a list of frames.
        if (key.meaning() != FieldName.Meaning.PEOPLE
            && !records.take(item, place, sequence::add)) {
          add(item, path, place, sequence);
        }
      }
      records.finish();
    }
    sequences.numbers(key, numbers.build().toArray());
  }

  private void add(Object item, String path, String place, FrameSequences.Sequence sequence) {
    RawFrame shot = shot(item, path, place);
    if (item instanceof List<?> clip && shot.people.size() > MOST_BARE_PEOPLE) {
      try (FrameSequences.Sequence inner = sequences.start(path)) {
        clip.forEach(frame -> inner.add(shot(frame, path, place)));
      }
    } else {
      sequence.add(shot);
    }
  }

  /** An item that has its own "frames" is a clip. */
  private boolean clip(String path, String field, Map<String, Object> before) throws IOException {
    if (!dump.keys.of(field).plain().equals("frames")) {
      return false;
    }
    String name = path;
    for (Map.Entry<String, Object> fact : before.entrySet()) {
      FieldName key = dump.keys.of(fact.getKey());
      dump.header.take(key, JsonTree.number(fact.getValue()));
      boolean names = key.meaning() == FieldName.Meaning.CLIP || key.plain().equals("name");
      name = names ? PerformerNames.ofClip(JsonTree.text(fact.getValue())) : name;
    }
    try (FrameSequences.Sequence sequence = sequences.start(name)) {
      while (json.nextToken() != JsonToken.END_ARRAY) {
        String place = place();
        sequence.add(shot(JsonTree.read(json), "", place));
      }
    }
    return true;
  }

  /** A frame that cannot be used is rejected, and leaves a frame with nobody in its place. */
  private RawFrame shot(Object item, String path, String place) {
    try {
      return frames.read(item, path, place);
    } catch (BadInputException e) {
      dump.reject(place, "" + e.getMessage(), new byte[0]);
      return new RawFrame(place);
    }
  }

  private String place() {
    JsonLocation at = json.currentTokenLocation();
    return file + ":" + at.getLineNr() + ":" + at.getColumnNr();
  }
}
