package org.bonestream.message;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.Arrays;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Layout;
import org.bonestream.common.BadInputException;
import org.jspecify.annotations.Nullable;

/**
 * The numbers of one field of a message, as a flat list or as rows. Their shape is checked only
 * after the whole message is read, because {@code layout} may follow them. A value that is missing
 * or not finite is NaN.
 */
final class NumberRows {
  static final int MAX_NUMBERS = 4096;

  /** The buffers start with room for this many rows. */
  static final int INITIAL_ROWS = Layout.DEFAULT.count();

  private static final int STRIDE = Frame.Landmarks.STRIDE;

  private String field = "";
  private float[] values;
  private int size;
  private int[] rowEnds;
  private int rows;
  private boolean flat;
  private boolean nested;

  private NumberRows(float[] values, int[] rowEnds) {
    this.values = values;
    this.rowEnds = rowEnds;
  }

  /**
   * Wraps rows that are already parsed. {@code rowEnds} holds the index in {@code values} at which
   * each row ends.
   */
  static NumberRows of(float[] values, int[] rowEnds, int rows) {
    NumberRows result = new NumberRows(values, rowEnds);
    result.rows = rows;
    result.size = rowEnds[rows - 1];
    result.nested = true;
    return result;
  }

  /** Sets the field's name for error messages. */
  NumberRows named(String name) {
    field = name;
    return this;
  }

  /** Reads the value at the parser's current token. */
  static NumberRows read(JsonParser json, String field) throws IOException {
    NumberRows result =
        new NumberRows(new float[INITIAL_ROWS * STRIDE], new int[INITIAL_ROWS]).named(field);
    if (json.currentToken() == JsonToken.VALUE_NULL) {
      return result;
    }
    if (json.currentToken() != JsonToken.START_ARRAY) {
      throw result.error("must be a list");
    }
    while (json.nextToken() != JsonToken.END_ARRAY) {
      result.readRow(json);
    }
    if (result.flat && result.nested) {
      throw result.error("mixes numbers and lists");
    }
    return result;
  }

  static boolean isFilled(@Nullable NumberRows rows) {
    return rows != null && !rows.isEmpty();
  }

  boolean isEmpty() {
    return rows == 0;
  }

  /** The longest row's length; a flat list counts as {@code expectedRows} equal rows. */
  int maxRowLength(int expectedRows) {
    if (flat) {
      return size / expectedRows;
    }
    int max = 0;
    for (int row = 0; row < rows; row++) {
      max = Math.max(max, rowEnds[row] - start(row));
    }
    return max;
  }

  float[] flat(int count) {
    if (size != count) {
      throw error("has " + size + " numbers, and needs " + count);
    }
    return Arrays.copyOf(values, count);
  }

  /** Exactly {@code count} rows of {@code width} numbers; a null row is all NaN. */
  float[] table(int count, int width) {
    if (flat) {
      return flat(count * width);
    }
    if (rows != count) {
      throw error("has " + rows + " entries, and needs " + count);
    }
    float[] table = missing(count * width);
    for (int row = 0; row < rows; row++) {
      int length = rowEnds[row] - start(row);
      if (length == width) {
        System.arraycopy(values, start(row), table, row * width, width);
      } else if (!isNullRow(row)) {
        throw error("has " + length + " numbers in entry " + row + ", and needs " + width);
      }
    }
    return table;
  }

  /**
   * Returns x, y, z and visibility for each of the layout's points.
   *
   * @param thirdIsScore whether a point of three numbers is x, y, confidence, as OpenPose's are
   */
  float[] landmarks(Layout layout, boolean thirdIsScore) {
    int count = layout.count();
    if (isEmpty()) {
      return Frame.ABSENT;
    }
    if (flat ? size % count != 0 || size < 2 * count : rows != count) {
      String has = flat ? size + " numbers" : rows + " landmarks";
      throw error("has " + has + ", and layout " + layout.label() + " has " + count + " landmarks");
    }
    if (nested
        && size == values.length
        && size == count * STRIDE
        && maxRowLength(count) == STRIDE) {
      return values;
    }
    float[] points = missing(count * STRIDE);
    for (int point = 0; point < count; point++) {
      int length = flat ? size / count : rowEnds[point] - start(point);
      int from = flat ? point * length : start(point);
      if (!flat && isNullRow(point)) {
        continue;
      }
      if (length < 2 || length > STRIDE + 1) {
        throw error("has " + length + " numbers in landmark " + point + ", and needs 2 to 5");
      }
      System.arraycopy(values, from, points, point * STRIDE, Math.min(length, STRIDE));
      if (thirdIsScore && length == 3) {
        points[point * STRIDE + 3] = values[from + 2];
        points[point * STRIDE + 2] = Float.NaN;
      }
    }
    return points;
  }

  private void readRow(JsonParser json) throws IOException {
    JsonToken token = json.currentToken();
    if (token == JsonToken.START_ARRAY) {
      nested = true;
      readList(json);
    } else if (token == JsonToken.START_OBJECT) {
      nested = true;
      readPointObject(json);
    } else {
      float value = number(json);
      flat |= !Float.isNaN(value);
      add(value);
    }
    if (rows == rowEnds.length) {
      rowEnds = Arrays.copyOf(rowEnds, grownCapacity(rows));
    }
    rowEnds[rows++] = size;
  }

  /** A matrix given as rows of rows is read as one row. */
  private void readList(JsonParser json) throws IOException {
    for (JsonToken token = json.nextToken();
        token != JsonToken.END_ARRAY;
        token = json.nextToken()) {
      if (token == JsonToken.START_ARRAY) {
        readList(json);
      } else {
        add(number(json));
      }
    }
  }

  /**
   * Reads a landmark that is an object, as the JavaScript APIs of MediaPipe and TensorFlow.js give
   * it.
   */
  private void readPointObject(JsonParser json) throws IOException {
    int at = size;
    for (int i = 0; i < STRIDE; i++) {
      add(Float.NaN);
    }
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      json.nextToken();
      switch (name) {
        case "x" -> values[at] = number(json);
        case "y" -> values[at + 1] = number(json);
        case "z" -> values[at + 2] = number(json);
        case "visibility", "score" -> values[at + 3] = number(json);
        default -> json.skipChildren();
      }
    }
  }

  private float number(JsonParser json) throws IOException {
    JsonToken token = json.currentToken();
    if (token.isNumeric()) {
      double fast =
          Decimals.parse(json.getTextCharacters(), json.getTextOffset(), json.getTextLength());
      float value = (float) (Double.isNaN(fast) ? json.getDoubleValue() : fast);
      return Float.isFinite(value) ? value : Float.NaN;
    }
    if (token == JsonToken.VALUE_NULL
        || (token == JsonToken.VALUE_STRING && json.getText().matches("(?i)nan|-?inf(inity)?|"))) {
      return Float.NaN;
    }
    throw error("holds something that is not a number, in entry " + rows);
  }

  private void add(float value) {
    if (size == values.length) {
      values = Arrays.copyOf(values, grownCapacity(size));
    }
    values[size++] = value;
  }

  private int grownCapacity(int length) {
    if (length >= MAX_NUMBERS) {
      throw error("has over " + MAX_NUMBERS + " entries, far more than any layout");
    }
    return Math.min(MAX_NUMBERS, 4 * length);
  }

  private boolean isNullRow(int row) {
    int length = rowEnds[row] - start(row);
    return length == 0 || (length == 1 && Float.isNaN(values[start(row)]));
  }

  private int start(int row) {
    return row == 0 ? 0 : rowEnds[row - 1];
  }

  private static float[] missing(int length) {
    float[] values = new float[length];
    Arrays.fill(values, Float.NaN);
    return values;
  }

  private BadInputException error(String problem) {
    return new BadInputException("\"" + field + "\" " + problem);
  }
}
