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
import org.bonestream.input.raw.MessageText;
import org.bonestream.input.raw.NameWords;
import org.bonestream.input.raw.PointNames;
import org.bonestream.input.raw.PointOrder;
import org.bonestream.input.raw.RawPoints;
import org.jspecify.annotations.Nullable;

/**
 * Recognizes a list of points in a JSON value: rows, one flat list, objects with x, y and z, an
 * array for each axis, or an object that is keyed by the points' names or numbers.
 */
final class JsonPoints {
  /** A list with fewer items is a bounding box, a matrix or a colour. */
  private static final int MIN_POINTS = 8;

  /** The longest row that can be a point: its index, x, y, z, visibility and presence. */
  private static final int MAX_ROW_WIDTH = 6;

  /** Stands for the field that holds a point's name or number, beside components 0 to 3. */
  private static final int NAME = 5;

  private static final Pattern POINT_LIST_NAME =
      Pattern.compile("(?i)(keypoints|landmarks)_?([23]d)?$");

  private final FieldName.Cache fieldNames;
  private List<String> lastNames = List.of();
  private int[] lastLandmarks = {};

  JsonPoints(FieldName.Cache fieldNames) {
    this.fieldNames = fieldNames;
  }

  /** The points, or null if the value is not a list of points. */
  @Nullable RawPoints read(String list, Object value) {
    if (value instanceof Map<?, ?> fields) {
      return fields.get("x") instanceof List ? byAxis(list, fields) : keyed(list, fields);
    }
    if (!(value instanceof List<?> items) || items.size() < MIN_POINTS) {
      return null;
    }
    Object first = items.stream().filter(JsonPoints::isFilled).findFirst().orElse(null);
    if (first instanceof Map<?, ?> point) {
      return isPoint(point) && items.size() <= RawPoints.MAX_POINTS
          ? labeled(list, items, null)
          : null;
    }
    if (first instanceof List<?> point) {
      return isPoint(point) && items.size() <= RawPoints.MAX_POINTS
          ? rows(list, items, point.size())
          : null;
    }
    return Double.isNaN(JsonTree.number(first)) ? null : flat(list, items);
  }

  private static @Nullable RawPoints flat(String list, List<?> items) {
    if (PointOrder.flatWidth(items.size()) == 0) {
      if (items.size() > 4 * MIN_POINTS && POINT_LIST_NAME.matcher(list).find()) {
        throw new BadInputException(
            MessageText.quoted(list)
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

  /** Returns one point's x, y, z and visibility. */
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
          && numbers.size() <= MAX_ROW_WIDTH
          && numbers.stream()
              .allMatch(
                  n ->
                      n instanceof Double
                          || (n instanceof String text && CellParser.isMissing(text))
                          || !Double.isNaN(JsonTree.number(n)));
    }
    if (value instanceof Map<?, ?> fields) {
      for (Map.Entry<?, ?> field : fields.entrySet()) {
        String name = fieldNames.of(field.getKey().toString()).normalized();
        if (name.equals("x")
            ? JsonTree.isScalar(field.getValue())
            : isPositionField(name) && isPoint(field.getValue())) {
          return true;
        }
      }
    }
    return false;
  }

  private static boolean isPositionField(String name) {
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

  /** Reads {@code {"x": [...], "y": [...]}}. */
  private @Nullable RawPoints byAxis(String list, Map<?, ?> fields) {
    int count = JsonTree.flattened(Objects.requireNonNull(fields.get("x"))).length;
    if (!PointOrder.isKnownCount(count)) {
      return null;
    }
    float[] values = RawPoints.missing(count);
    fields.forEach(
        (name, column) -> {
          int component = component(fieldNames.of(name.toString()));
          float[] numbers = JsonTree.flattened(column);
          for (int point = 0;
              point < count
                  && numbers.length == count
                  && component >= 0
                  && component < RawPoints.STRIDE;
              point++) {
            values[point * RawPoints.STRIDE + component] = numbers[point];
          }
        });
    return new RawPoints(list, RawPoints.Indexing.LISTED, values);
  }

  /** Reads {@code {"nose": ..., "left_eye": ...}} or {@code {"0": ..., "1": ...}}. */
  private @Nullable RawPoints keyed(String list, Map<?, ?> fields) {
    if (fields.size() < MIN_POINTS || fields.size() > RawPoints.MAX_POINTS) {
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
    return items.size() < MIN_POINTS ? null : labeled(list, items, names);
  }

  /** Reads points that may each have a name or a number, as a field or as their key. */
  private @Nullable RawPoints labeled(String list, List<?> items, @Nullable List<String> keyNames) {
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
      return reindexed(list, RawPoints.Indexing.NAMED, given, landmarks, Landmark.COUNT);
    }
    int highest = Arrays.stream(numbers).max().orElse(-1);
    if (highest >= MIN_POINTS - 1
        && highest < RawPoints.MAX_POINTS
        && numbers[0] != numbers[count - 1]) {
      return reindexed(list, RawPoints.Indexing.NUMBERED, given, numbers, highest + 1);
    }
    return keyNames == null ? new RawPoints(list, RawPoints.Indexing.LISTED, given) : null;
  }

  private int numberIn(String name) {
    String normalized = fieldNames.of(name).normalized();
    int start = normalized.length();
    while (start > 0 && Character.isDigit(normalized.charAt(start - 1))) {
      start--;
    }
    return NameWords.number(normalized.substring(start));
  }

  private void readPoint(Object item, int point, float[] values, int[] numbers, String[] names) {
    if (item instanceof List<?> row) {
      for (int i = 0; i < Math.min(row.size(), RawPoints.STRIDE); i++) {
        values[point * RawPoints.STRIDE + i] = coordinate(row.get(i));
      }
    } else if (item instanceof Map<?, ?> fields) {
      for (Map.Entry<?, ?> field : fields.entrySet()) {
        FieldName fieldName = fieldNames.of(field.getKey().toString());
        Object value = field.getValue();
        int component = component(fieldName);
        if (isPositionField(fieldName.normalized())) {
          readPoint(value, point, values, numbers, names);
        } else if (component == NAME
            && value instanceof String name
            && NameWords.number(name) < 0) {
          names[point] = name;
        } else if (component == NAME) {
          numbers[point] = NameWords.number(JsonTree.text(value));
        } else if (component >= 0) {
          values[point * RawPoints.STRIDE + component] = coordinate(value);
        }
      }
    }
  }

  /**
   * The component that a point's field holds: 0 to 2 for x, y and z, 3 for the visibility, {@link
   * #NAME} for its name or number, and -1 for anything else.
   */
  private static int component(FieldName fieldName) {
    return switch (fieldName.normalized()) {
      case "x" -> 0;
      case "y" -> 1;
      case "z" -> 2;
      case "v", "vis", "c" -> RawPoints.SCORE;
      default ->
          fieldName.meaning() == FieldName.Meaning.SCORES
              ? RawPoints.SCORE
              : fieldName.meaning() == FieldName.Meaning.POINT ? NAME : -1;
    };
  }

  private static float coordinate(Object value) {
    double number = JsonTree.number(value);
    if (Double.isNaN(number)
        && value instanceof String text
        && !CellParser.isMissing(text.strip())) {
      throw new BadInputException(MessageText.quoted(text) + " is not a number");
    }
    return (float) number;
  }

  private int[] landmarks(List<String> names) {
    if (!names.equals(lastNames)) {
      lastNames = names;
      int[] resolved = PointNames.landmarks(names);
      // If the other names follow MediaPipe's order, a misspelt name is identified by its index.
      long matching = IntStream.range(0, resolved.length).filter(i -> resolved[i] == i).count();
      boolean ordered =
          resolved.length == Layout.MEDIAPIPE33.count()
              && matching > 2 * MIN_POINTS
              && matching == Arrays.stream(resolved).filter(landmark -> landmark >= 0).count();
      lastLandmarks = ordered ? IntStream.range(0, resolved.length).toArray() : resolved;
    }
    return lastLandmarks;
  }

  /** Moves each point to its target index, and drops those whose index is -1. */
  private static RawPoints reindexed(
      String list, RawPoints.Indexing indexing, float[] given, int[] targets, int count) {
    float[] values = RawPoints.missing(count);
    for (int point = 0; point < targets.length; point++) {
      if (targets[point] >= 0) {
        System.arraycopy(
            given,
            point * RawPoints.STRIDE,
            values,
            targets[point] * RawPoints.STRIDE,
            RawPoints.STRIDE);
      }
    }
    return new RawPoints(list, indexing, values);
  }
}
