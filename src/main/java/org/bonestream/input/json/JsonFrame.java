package org.bonestream.input.json;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.bonestream.capture.Frame;
import org.bonestream.input.raw.CellParser;
import org.bonestream.input.raw.EmbeddedNames;
import org.bonestream.input.raw.FieldName;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawPoints;
import org.bonestream.input.raw.RawRecording;
import org.jspecify.annotations.Nullable;

/** Reads one frame from a JSON value: its time, its people, and their lists of points. */
public final class JsonFrame {

  private static final Pattern PERSON_KEY = Pattern.compile("(person|player|pose|id|track)?\\d+");

  /** An object needs this many fields to be tried as a row of a wide table. */
  private static final int MIN_FLAT_FIELDS = 16;

  private final RawRecording recording;
  private final JsonPoints pointReader;
  private final JsonRecords records;
  private final List<RawFrame> flatRows = new ArrayList<>();
  private final Map<Integer, List<RawPoints>> lists = new TreeMap<>();
  private final Map<Integer, String> trackIds = new HashMap<>();
  private RawFrame frame = new RawFrame("");
  private boolean undetected;
  private boolean hasTime;

  public JsonFrame(RawRecording recording) {
    this.recording = recording;
    pointReader = new JsonPoints(recording.fieldNames());
    records = new JsonRecords(recording);
  }

  /**
   * Parses one frame.
   *
   * @param list the name of the field that the value is, or is in; it names a list of points that
   *     has no name of its own
   * @throws BadInputException with the cause, without the location
   */
  public RawFrame read(Object value, String list, String location) {
    frame = new RawFrame(location);
    lists.clear();
    trackIds.clear();
    undetected = false;
    hasTime = false;
    collect(value, list, 0);
    if (!undetected) {
      lists.forEach(
          (i, points) ->
              frame.addPerson(new RawFrame.RawPerson(trackIds.getOrDefault(i, ""), points)));
    }
    return frame;
  }

  private void collect(Object value, String list, int person) {
    RawPoints found = pointReader.read(list, value);
    found = found == null ? flatRow(value, list) : found;
    if (found != null) {
      lists.computeIfAbsent(person, unused -> new ArrayList<>()).add(found);
    }
    if (value instanceof Map<?, ?> fields) {
      fields.forEach(
          (name, item) -> readMetadata(recording.fieldNames().of(name.toString()), item, person));
      if (found == null) {
        collectFields(fields, list, person);
      }
    } else if (value instanceof List<?> items && found == null) {
      for (int i = 0; i < items.size(); i++) {
        if (!JsonTree.isScalar(items.get(i))) {
          collect(items.get(i), list, person + i);
        }
      }
    }
  }

  /**
   * Reads an object such as {@code {"x0": ..., "y0": ...}} as a row of a wide table. Returns null
   * for any other value.
   */
  private @Nullable RawPoints flatRow(Object value, String list) {
    flatRows.clear();
    if (value instanceof Map<?, ?> fields && fields.size() >= MIN_FLAT_FIELDS) {
      records.accept(fields, frame.location(), flatRows::add);
    }
    if (flatRows.isEmpty() || flatRows.get(0).people().isEmpty()) {
      return null;
    }
    RawPoints row = flatRows.get(0).people().get(0).lists().get(0);
    return new RawPoints(list, row.indexing(), row.values());
  }

  private void collectFields(Map<?, ?> fields, String list, int person) {
    // Poses that were solved already, such as the product's own, have points too.
    if (fields.containsKey("rotations") || fields.containsKey("world_rotations")) {
      recording.explainEmpty("it holds solved poses, not landmarks");
      return;
    }
    float[] scores = Frame.ABSENT;
    int nextPerson = person;
    for (Map.Entry<?, ?> field : fields.entrySet()) {
      FieldName fieldName = recording.fieldNames().of(field.getKey().toString());
      Object value = field.getValue();
      if (JsonTree.isScalar(value) || fieldName.nonBody()) {
        continue;
      }
      if (fieldName.normalized().equals("bodydata") && value instanceof Map<?, ?> body) {
        recording.markListsPeople();
        ArkitBodyData.read(body, frame);
      } else if (fieldName.meaning() == FieldName.Meaning.SCORES) {
        scores = JsonTree.flattened(value);
      } else if (fieldName.meaning() == FieldName.Meaning.PEOPLE) {
        recording.markListsPeople();
        collect(value, list, person);
      } else if (PERSON_KEY.matcher(fieldName.normalized()).matches()) {
        collect(value, list, nextPerson++);
      } else {
        collect(value, list.isEmpty() ? fieldName.text() : list + "." + fieldName.text(), person);
      }
    }
    for (RawPoints points : lists.getOrDefault(person, List.of())) {
      points.setScores(scores);
    }
  }

  private void readMetadata(FieldName fieldName, Object value, int person) {
    if (fieldName.meaning() == FieldName.Meaning.SIZE) {
      recording.header().offerImageSize(JsonTree.flattened(value));
    }
    if (!JsonTree.isScalar(value)) {
      return;
    }
    switch (fieldName.meaning()) {
      case FRAME -> frame.setNumber(frameNumber(value));
      case FRAME_COUNT ->
          frame.setNumber(Double.isNaN(frame.number()) ? frameNumber(value) : frame.number());
      case TIME -> readTime(fieldName, value);
      case PERFORMER -> frame.setPerformer(JsonTree.text(value));
      case CAMERA -> frame.setCamera(JsonTree.text(value));
      case CLIP -> frame.setClip(EmbeddedNames.clipName(JsonTree.text(value)));
      case PERSON -> frame.setSinglePerson(true);
      case TRACK -> {
        frame.setSinglePerson(true);
        trackIds.put(person, JsonTree.number(value) < 0 ? "" : JsonTree.text(value));
      }
      case DETECTED -> undetected |= value.equals(false) && person == 0;
      default -> recording.header().offer(fieldName, JsonTree.number(value));
    }
  }

  /** Sets the frame's time, unless an earlier field has set it. */
  private void readTime(FieldName fieldName, Object value) {
    double time =
        recording.header().time(hasTime ? "" : JsonTree.text(value), JsonTree.number(value));
    if (!hasTime && !Double.isNaN(time)) {
      hasTime = true;
      frame.setTime(time);
      recording.header().setTimeField(fieldName);
    }
  }

  private static double frameNumber(Object value) {
    return value instanceof String text
        ? CellParser.numberOrLastDigits(text)
        : JsonTree.number(value);
  }
}
