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
import org.bonestream.input.raw.EmbeddedNames;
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

  /**
   * An item of a list that has more bodies than this is a clip of its own, and not one frame with
   * many people.
   */
  private static final int MAX_UNLABELED_PEOPLE = 16;

  private final Path file;
  private final JsonParser json;
  private final RawRecording recording;
  private final JsonFrame frameReader;
  private final FrameSequences sequences;

  JsonDocument(Path file, JsonParser json, RawRecording recording, FrameSequences sequences) {
    this.file = file;
    this.json = json;
    this.recording = recording;
    this.sequences = sequences;
    frameReader = new JsonFrame(recording);
  }

  /**
   * Reads the value at the parser's current token. {@code path} names the fields that lead to it.
   */
  void read(String path, FieldName fieldName) throws IOException {
    if (json.currentToken() == JsonToken.START_OBJECT) {
      readObject(path);
    } else if (json.currentToken() == JsonToken.START_ARRAY) {
      readArray(path, fieldName);
    } else if (fieldName.meaning() == FieldName.Meaning.PERFORMER) {
      recording.header().setPerformer(JsonTree.text(JsonTree.read(json)));
    } else {
      recording.header().offer(fieldName, JsonTree.number(JsonTree.read(json)));
    }
  }

  private void readObject(String path) throws IOException {
    JsonTrajectories trajectories = new JsonTrajectories();
    try (FrameSequences.Sequence keyed = sequences.start(path)) {
      for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
        json.nextToken();
        Matcher number = FRAME_KEY.matcher(name);
        if (number.matches()) {
          String location = location();
          RawFrame raw = readFrame(JsonTree.read(json), path, location);
          double value = Double.parseDouble(number.group(3));
          if (number.group(4) != null && Double.isNaN(raw.time())) {
            raw.setTime(value);
            recording.header().setTimeField(FieldName.of("the keys"));
          } else if (Double.isNaN(raw.number())) {
            raw.setNumber(value);
          }
          keyed.add(raw);
        } else if (json.currentToken() == JsonToken.START_ARRAY
            && PointNames.landmark(name) >= 0
            && !isWrapper(name)) {
          trajectories.read(name, json, new JsonPoints(recording.fieldNames()));
        } else if (recording.fieldNames().of(name).nonBody()) {
          json.skipChildren();
        } else {
          read(path.isEmpty() ? name : path + "." + name, recording.fieldNames().of(name));
        }
      }
      trajectories.finish(path, location(), keyed::add);
    }
  }

  /**
   * Whether the field wraps the document's content. "root" names the pelvis too, but is more often
   * such a wrapper.
   */
  private boolean isWrapper(String name) {
    return recording.fieldNames().of(name).normalized().equals("root");
  }

  private void readArray(String path, FieldName fieldName) throws IOException {
    DoubleStream.Builder numbers = DoubleStream.builder();
    JsonRecords records = new JsonRecords(recording);
    try (FrameSequences.Sequence sequence = sequences.start(path)) {
      for (int index = 0; json.nextToken() != JsonToken.END_ARRAY; index++) {
        String location = location();
        Object item = JsonTree.read(json, (field, before) -> readClip(path, field, before));
        if (JsonTree.isScalar(item) && index < RawRecording.MAX_FRAMES) {
          String text = fieldName.meaning() == FieldName.Meaning.TIME ? JsonTree.text(item) : "";
          numbers.add(recording.header().time(text, JsonTree.number(item)));
        }
        // The people of a lone frame are not a list of frames.
        if (fieldName.meaning() != FieldName.Meaning.PEOPLE
            && !records.accept(item, location, sequence::add)) {
          add(item, path, location, sequence);
        }
      }
      records.finish();
    }
    sequences.numbers(fieldName, numbers.build().toArray());
  }

  private void add(Object item, String path, String location, FrameSequences.Sequence sequence) {
    RawFrame raw = readFrame(item, path, location);
    if (item instanceof List<?> clip && raw.people().size() > MAX_UNLABELED_PEOPLE) {
      try (FrameSequences.Sequence inner = sequences.start(path)) {
        clip.forEach(frame -> inner.add(readFrame(frame, path, location)));
      }
    } else {
      sequence.add(raw);
    }
  }

  /** Streams an item's own "frames" field as a clip, and returns whether the field was that. */
  private boolean readClip(String path, String field, Map<String, Object> before)
      throws IOException {
    if (!recording.fieldNames().of(field).normalized().equals("frames")) {
      return false;
    }
    String name = path;
    for (Map.Entry<String, Object> entry : before.entrySet()) {
      FieldName fieldName = recording.fieldNames().of(entry.getKey());
      recording.header().offer(fieldName, JsonTree.number(entry.getValue()));
      boolean namesClip =
          fieldName.meaning() == FieldName.Meaning.CLIP || fieldName.normalized().equals("name");
      name = namesClip ? EmbeddedNames.clipName(JsonTree.text(entry.getValue())) : name;
    }
    try (FrameSequences.Sequence sequence = sequences.start(name)) {
      while (json.nextToken() != JsonToken.END_ARRAY) {
        String location = location();
        sequence.add(readFrame(JsonTree.read(json), "", location));
      }
    }
    return true;
  }

  /**
   * Parses one frame. One that cannot be used is rejected, and is replaced by an empty frame so
   * that the others keep their times.
   */
  private RawFrame readFrame(Object item, String path, String location) {
    try {
      return frameReader.read(item, path, location);
    } catch (BadInputException e) {
      recording.reject(location, "" + e.getMessage(), new byte[0]);
      return new RawFrame(location);
    }
  }

  private String location() {
    JsonLocation at = json.currentTokenLocation();
    return file + ":" + at.getLineNr() + ":" + at.getColumnNr();
  }
}
