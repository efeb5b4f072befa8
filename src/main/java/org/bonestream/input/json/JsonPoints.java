package org.bonestream.input.json;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout;
import org.bonestream.common.BadInputException;
import org.bonestream.input.raw.CellParser;
import org.bonestream.input.raw.FieldName;
import org.bonestream.input.raw.NameWords;
import org.bonestream.input.raw.PointNames;
import org.bonestream.input.raw.PointOrder;
import org.bonestream.input.raw.RawPoints;
import org.jspecify.annotations.Nullable;

/** Recognises a list of points in a JSON value, whichever way a script wrote it. */
final class JsonPoints {
  /** Fewer are a box, a matrix or a colour. */
  private static final int FEWEST = 8;

  private static final int WIDEST = 6;
  private static final int NUMBER = 4;
  private static final int NAME = 5;

  private static final Pattern SURELY_POINTS =
      Pattern.compile("(?i)(keypoints|landmarks)_?([23]d)?$");

  private final FieldName.Cache keys;
  private List<String> lastNames = List.of();
  private int[] lastLandmarks = {};

  JsonPoints(FieldName.Cache keys) {
    this.keys = keys;
  }

  /** Null where the value is something else. */
  @Nullable RawPoints read(String list, Object value) {
    if (value instanceof Map<?, ?> fields) {
      return fields.get("x") instanceof List ? byAxis(list, fields) : keyed(list, fields);
    }
    if (!(value instanceof List<?> items) || items.size() < FEWEST) {
      return null;
    }
    Object first = items.stream().filter(JsonPoints::isFilled).findFirst().orElse(null);
    if (first instanceof Map<?, ?> point) {
      return isPoint(point) && items.size() <= RawPoints.MOST ? labelled(list, items, null) : null;
    }
    if (first instanceof List<?> point) {
      return isPoint(point) && items.size() <= RawPoints.MOST
          ? rows(list, items, point.size())
          : null;
    }
    return Double.isNaN(JsonTree.number(first)) ? null : flat(list, items);
  }

  private static @Nullable RawPoints flat(String list, List<?> items) {
    if (PointOrder.flatWidth(items.size()) == 0) {
      if (items.size() > 4 * FEWEST && SURELY_POINTS.matcher(list).find()) {
        throw new BadInputException(
            NameWords.quoted(list)
                + " has "
                + items.size()
                + " numbers, and no layout has that many");
      }
      return null;
    }
    float[] numbers = new float[items.size()];
    for (int i = 0; i < numbers.length; i++) {
      numbers[i] = coordinate(items.get(i));
    }
    return RawPoints.flat(list, numbers);
  }

  /** One point's four numbers. */
  float[] point(Object item) {
    float[] values = RawPoints.missing(1);
    readPoint(item, 0, values, new int[1], new String[1]);
    return values;
  }

  private static boolean isFilled(Object item) {
    if (item instanceof String text) {
      return !CellParser.isMissing(text);
    }
    return !item.equals(JsonTree.NULL) && !item.equals(List.of()) && !item.equals(Map.of());
  }

  private boolean isPoint(Object value) {
    if (value instanceof List<?> numbers) {
      return numbers.size() >= 2
          && numbers.size() <= WIDEST
          && numbers.stream()
              .allMatch(
                  n ->
                      n instanceof Double
                          || (n instanceof String text && CellParser.isMissing(text))
                          || !Double.isNaN(JsonTree.number(n)));
    }
    if (value instanceof Map<?, ?> fields) {
      for (Map.Entry<?, ?> field : fields.entrySet()) {
        String name = keys.of(field.getKey().toString()).plain();
        if (name.equals("x")
            ? JsonTree.isScalar(field.getValue())
            : isPlace(name) && isPoint(field.getValue())) {
          return true;
        }
      }
    }
    return false;
  }

  private static boolean isPlace(String name) {
    return name.equals("position") || name.equals("pos") || name.equals("coordinates");
  }

  private static RawPoints rows(String list, List<?> items, int width) {
    float[] rows = new float[items.size() * width];
    Arrays.fill(rows, Float.NaN);
    for (int point = 0; point < items.size(); point++) {
      if (items.get(point) instanceof List<?> numbers) {
        for (int i = 0; i < Math.min(width, numbers.size()); i++) {
          rows[point * width + i] = coordinate(numbers.get(i));
        }
      }
    }
    return RawPoints.listed(list, rows, width);
  }

  /** {@code {"x": [...], "y": [...]}}. */
  private @Nullable RawPoints byAxis(String list, Map<?, ?> fields) {
    int count = JsonTree.flattened(Objects.requireNonNull(fields.get("x"))).length;
    if (!PointOrder.isCount(count)) {
      return null;
    }
    float[] values = RawPoints.missing(count);
    fields.forEach(
        (name, column) -> {
          int part = part(keys.of(name.toString()));
          float[] numbers = JsonTree.flattened(column);
          for (int point = 0;
              point < count && numbers.length == count && part >= 0 && part < NUMBER;
              point++) {
            values[point * RawPoints.STRIDE + part] = numbers[point];
          }
        });
    return new RawPoints(list, RawPoints.Indexing.LISTED, values);
  }

  /** {@code {"nose": ..., "left_eye": ...}} or {@code {"0": ..., "1": ...}}. */
  private @Nullable RawPoints keyed(String list, Map<?, ?> fields) {
    if (fields.size() < FEWEST || fields.size() > RawPoints.MOST) {
      return null;
    }
    List<String> names = new ArrayList<>();
    List<Object> items = new ArrayList<>();
    fields.forEach(
        (name, value) -> {
          if (isPoint(value)) {
            names.add(name.toString());
            items.add(value);
          }
        });
    return items.size() < FEWEST ? null : labelled(list, items, names);
  }

  /** Points that may each carry a name or a number, inside them or as their key. */
  private @Nullable RawPoints labelled(
      String list, List<?> items, @Nullable List<String> keyNames) {
    int count = items.size();
    float[] given = RawPoints.missing(count);
    int[] numbers = new int[count];
    String[] names = new String[count];
    Arrays.fill(numbers, -1);
    Arrays.fill(names, "");
    for (int point = 0; point < count; point++) {
      readPoint(items.get(point), point, given, numbers, names);
      if (keyNames != null) {
        names[point] = keyNames.get(point);
        numbers[point] = numbers[point] < 0 ? numberIn(names[point]) : numbers[point];
      }
    }
    int[] landmarks = landmarks(Arrays.asList(names));
    if (2 * Arrays.stream(landmarks).filter(landmark -> landmark >= 0).count() > count) {
      return placed(list, RawPoints.Indexing.NAMED, given, landmarks, Landmark.COUNT);
    }
    int highest = Arrays.stream(numbers).max().orElse(-1);
    if (highest >= FEWEST - 1 && highest < RawPoints.MOST && numbers[0] != numbers[count - 1]) {
      return placed(list, RawPoints.Indexing.NUMBERED, given, numbers, highest + 1);
    }
    return keyNames == null ? new RawPoints(list, RawPoints.Indexing.LISTED, given) : null;
  }

  private int numberIn(String name) {
    String plain = keys.of(name).plain();
    int start = plain.length();
    while (start > 0 && Character.isDigit(plain.charAt(start - 1))) {
      start--;
    }
    return NameWords.number(plain.substring(start));
  }

  private void readPoint(Object item, int point, float[] values, int[] numbers, String[] names) {
    if (item instanceof List<?> row) {
      for (int i = 0; i < Math.min(row.size(), RawPoints.STRIDE); i++) {
        values[point * RawPoints.STRIDE + i] = coordinate(row.get(i));
      }
    } else if (item instanceof Map<?, ?> fields) {
      for (Map.Entry<?, ?> field : fields.entrySet()) {
        FieldName key = keys.of(field.getKey().toString());
        Object value = field.getValue();
        int part = part(key);
        if (isPlace(key.plain())) {
          readPoint(value, point, values, numbers, names);
        } else if (part == NAME && value instanceof String name && NameWords.number(name) < 0) {
          names[point] = name;
        } else if (part == NAME) {
          numbers[point] = NameWords.number(JsonTree.text(value));
        } else if (part >= 0) {
          values[point * RawPoints.STRIDE + part] = coordinate(value);
        }
      }
    }
  }

  private static int part(FieldName key) {
    return switch (key.plain()) {
      case "x" -> 0;
      case "y" -> 1;
      case "z" -> 2;
      case "v", "vis", "c" -> 3;
      default ->
          key.meaning() == FieldName.Meaning.SCORES
              ? 3
              : key.meaning() == FieldName.Meaning.POINT ? NAME : -1;
    };
  }

  private static float coordinate(Object value) {
    double number = JsonTree.number(value);
    if (Double.isNaN(number)
        && value instanceof String text
        && !CellParser.isMissing(text.strip())) {
      throw new BadInputException(NameWords.quoted(text) + " is not a number");
    }
    return (float) number;
  }

  private int[] landmarks(List<String> names) {
    if (!names.equals(lastNames)) {
      lastNames = names;
      int[] meant = PointNames.landmarks(names);
      // Where the other names follow MediaPipe's order, one that is misspelt has its place in it.
      long inPlace = IntStream.range(0, meant.length).filter(i -> meant[i] == i).count();
      boolean ordered =
          meant.length == Layout.MEDIAPIPE33.count()
              && inPlace > 2 * FEWEST
              && inPlace == Arrays.stream(meant).filter(landmark -> landmark >= 0).count();
      lastLandmarks = ordered ? IntStream.range(0, meant.length).toArray() : meant;
    }
    return lastLandmarks;
  }

  private static RawPoints placed(
      String list, RawPoints.Indexing indexing, float[] given, int[] places, int count) {
    float[] values = RawPoints.missing(count);
    for (int point = 0; point < places.length; point++) {
      if (places[point] >= 0) {
        System.arraycopy(
            given,
            point * RawPoints.STRIDE,
            values,
            places[point] * RawPoints.STRIDE,
            RawPoints.STRIDE);
      }
    }
    return new RawPoints(list, indexing, values);
  }
}
