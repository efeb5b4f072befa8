package org.bonestream.input.json;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bonestream.capture.Frame;
import org.bonestream.input.PerformerNames;
import org.bonestream.input.raw.FieldName;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawPoints;
import org.bonestream.input.raw.RawRecording;
import org.jspecify.annotations.Nullable;

/** Reads one frame from a JSON value: its time, its people, and their lists of points. */
public final class JsonFrame {
  private static final Pattern LAST_NUMBER = Pattern.compile("(\\d{1,15})\\D*$");
  private static final Pattern PERSON_KEY = Pattern.compile("(person|player|pose|id|track)?\\d+");

  private static final int FEWEST_FLAT_FIELDS = 16;

  private final RawRecording dump;
  private final JsonPoints points;
  private final JsonRecords records;
  private final List<RawFrame> flatRows = new ArrayList<>();
  private final Map<Integer, List<RawPoints>> lists = new TreeMap<>();
  private final Map<Integer, String> tracks = new HashMap<>();
  private RawFrame shot = new RawFrame("");
  private boolean undetected;
  private boolean timed;

  public JsonFrame(RawRecording dump) {
    this.dump = dump;
    points = new JsonPoints(dump.keys);
    records = new JsonRecords(dump);
  }

  /**
   * Prepares to read frames.
   *
   * @param list the name of the field that the value is, or is in; it names a bare list of points
   * @throws BadInputException with the cause, without the place
   */
  public RawFrame read(Object value, String list, String place) {
    shot = new RawFrame(place);
    lists.clear();
    tracks.clear();
    undetected = false;
    timed = false;
    collect(value, list, 0);
    if (!undetected) {
      lists.forEach(
          (i, own) -> shot.people.add(new RawFrame.RawPerson(tracks.getOrDefault(i, ""), own)));
    }
    return shot;
  }

  private void collect(Object value, String list, int person) {
    RawPoints found = points.read(list, value);
    found = found == null ? flatRow(value, list) : found;
    if (found != null) {
      lists.computeIfAbsent(person, unused -> new ArrayList<>()).add(found);
    }
    if (value instanceof Map<?, ?> fields) {
      fields.forEach((name, item) -> fact(dump.keys.of(name.toString()), item, person));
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

  /** {@code {"x0": ..., "y0": ...}}, which is a row of a wide table. */
  private @Nullable RawPoints flatRow(Object value, String list) {
    flatRows.clear();
    if (value instanceof Map<?, ?> fields && fields.size() >= FEWEST_FLAT_FIELDS) {
      records.take(fields, shot.place, flatRows::add);
    }
    if (flatRows.isEmpty() || flatRows.get(0).people.isEmpty()) {
      return null;
    }
    RawPoints row = flatRows.get(0).people.get(0).lists().get(0);
    return new RawPoints(list, row.indexing(), row.values());
  }

  private void collectFields(Map<?, ?> fields, String list, int person) {
    // Poses that were solved already, such as the product's own, have points too.
    if (fields.containsKey("rotations") || fields.containsKey("world_rotations")) {
      dump.explainEmpty("it holds solved poses, not landmarks");
      return;
    }
    float[] scores = Frame.ABSENT;
    int other = person;
    for (Map.Entry<?, ?> field : fields.entrySet()) {
      FieldName key = dump.keys.of(field.getKey().toString());
      Object value = field.getValue();
      if (JsonTree.isScalar(value) || key.foreign()) {
        continue;
      }
      if (key.plain().equals("bodydata") && value instanceof Map<?, ?> body) {
        dump.sawPeople();
        ArkitFrames.read(body, shot);
      } else if (key.meaning() == FieldName.Meaning.SCORES) {
        scores = JsonTree.flattened(value);
      } else if (key.meaning() == FieldName.Meaning.PEOPLE) {
        dump.sawPeople();
        collect(value, list, person);
      } else if (PERSON_KEY.matcher(key.plain()).matches()) {
        collect(value, list, other++);
      } else {
        collect(value, list.isEmpty() ? key.text() : list + "." + key.text(), person);
      }
    }
    for (RawPoints own : lists.getOrDefault(person, List.of())) {
      own.setScores(scores);
    }
  }

  private void fact(FieldName key, Object value, int person) {
    if (key.meaning() == FieldName.Meaning.SIZE) {
      dump.header.takeSize(JsonTree.flattened(value));
    }
    if (!JsonTree.isScalar(value)) {
      return;
    }
    switch (key.meaning()) {
      case FRAME -> shot.number = frameNumber(value);
      case FRAME_COUNT ->
          shot.number = Double.isNaN(shot.number) ? frameNumber(value) : shot.number;
      case TIME -> time(key, value);
      case PERFORMER -> shot.performer = JsonTree.text(value);
      case CAMERA -> shot.camera = JsonTree.text(value);
      case CLIP -> shot.clip = PerformerNames.ofClip(JsonTree.text(value));
      case PERSON -> shot.ofOnePerson = true;
      case TRACK -> {
        shot.ofOnePerson = true;
        tracks.put(person, JsonTree.number(value) < 0 ? "" : JsonTree.text(value));
      }
      case DETECTED -> undetected |= value.equals(false) && person == 0;
      default -> dump.header.take(key, JsonTree.number(value));
    }
  }

  /** The first of a frame's times counts. */
  private void time(FieldName key, Object value) {
    double time = dump.header.time(timed ? "" : JsonTree.text(value), JsonTree.number(value));
    if (!timed && !Double.isNaN(time)) {
      timed = true;
      shot.time = time;
      dump.header.timeIs(key);
    }
  }

  /** A number, or the name of a picture such as {@code 12.jpg}. */
  public static double frameNumber(Object value) {
    double number = JsonTree.number(value);
    if (Double.isNaN(number) && value instanceof String text) {
      Matcher digits = LAST_NUMBER.matcher(PerformerNames.shortened(text));
      return digits.find() ? Double.parseDouble(digits.group(1)) : Double.NaN;
    }
    return number;
  }
}
