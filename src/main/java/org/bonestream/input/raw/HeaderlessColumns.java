package org.bonestream.input.raw;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.bonestream.capture.Layout;
import org.jspecify.annotations.Nullable;

/**
 * Infers names for the columns of a table or a 2D array that has none, from the numbers in its
 * first rows. The rules are our own heuristics.
 */
public final class HeaderlessColumns {
  public static final String FRAME = "frame";
  public static final String TIME = "time";

  private static final String[] COMPONENTS = {"x", "y", "z", "v", "presence"};
  private static final int MAX_LONG_TABLE_COLUMNS = 9;

  private final List<double[]> rows;
  private final String[] names;

  private HeaderlessColumns(List<double[]> rows, int width) {
    this.rows = rows;
    names = new String[width];
    Arrays.fill(names, "");
  }

  /**
   * Returns a name for each column: {@code frame}, {@code time}, a coordinate, or empty for a
   * column that is not used. A wide table's coordinates are {@code x0}, {@code y0} and so on; a
   * long table has {@code landmark}, {@code x}, {@code y} and so on. Returns null if no layout
   * fits.
   *
   * @param rows of equal length, with NaN for text and for what is missing
   * @param text the columns that hold labels
   */
  public static @Nullable List<String> names(List<double[]> rows, BitSet text) {
    HeaderlessColumns table = new HeaderlessColumns(rows, rows.get(0).length);
    List<Integer> numeric =
        new ArrayList<>(
            IntStream.range(0, table.names.length).filter(c -> !text.get(c)).boxed().toList());
    boolean fits =
        numeric.size() <= MAX_LONG_TABLE_COLUMNS
            ? table.nameLong(numeric)
            : table.nameWide(numeric);
    return fits ? List.of(table.names) : null;
  }

  private boolean nameWide(List<Integer> columns) {
    // 100 columns are 25 points of four, or a counter and 33 points of three.
    List<Integer> clocks = new ArrayList<>();
    while (columns.size() > 1
        && clocks.size() < 3
        && (isClock(columns.get(0)) || isClassLabel(columns, 0))) {
      clocks.add(columns.remove(0));
    }
    while (!clocks.isEmpty() && !fits(columns.size()) && !fits(columns.size() - 1)) {
      columns.add(0, clocks.remove(clocks.size() - 1));
    }
    if (isClassLabel(columns, columns.size() - 1)
        || (!fits(columns.size()) && isInteger(columns.get(columns.size() - 1)))) {
      columns.remove(columns.size() - 1);
    }
    int width = PointOrder.flatWidth(columns.size());
    for (int i = 0; i < PointOrder.flatLength(columns.size()) && width > 0; i++) {
      names[columns.get(i)] = COMPONENTS[i % width] + i / width;
    }
    clocks.stream().filter(this::isClock).forEach(this::nameClock);
    return width > 0;
  }

  private boolean nameLong(List<Integer> columns) {
    for (int i = 0; i + 2 < columns.size(); i++) {
      int column = columns.get(i);
      double[] values = values(column);
      // Points count up by one from 0 or 1, and start again.
      boolean cycles =
          IntStream.range(1, values.length)
                  .allMatch(r -> values[r] == values[r - 1] + 1 || values[r] == values[0])
              && Arrays.stream(values).filter(value -> value == values[0]).count() > 1
              && Arrays.stream(values).max().orElse(0) > 15;
      if (cycles) {
        names[column] = "landmark";
        columns.subList(0, i).stream()
            .filter(c -> values(c)[0] == values(c)[1] && isRising(c))
            .forEach(this::nameClock);
        for (int component = 0;
            component < Math.min(COMPONENTS.length, columns.size() - i - 1);
            component++) {
          names[columns.get(i + 1 + component)] = COMPONENTS[component];
        }
        return true;
      }
    }
    return false;
  }

  private void nameClock(int column) {
    boolean counts = isInteger(column) && TimeSteps.medianStep(values(column)) < 5;
    names[column] = counts ? FRAME : TIME;
  }

  private static boolean fits(int numbers) {
    return PointOrder.flatWidth(numbers) > 0;
  }

  /**
   * Whether the column could be a frame number or a time: it rises from row to row, mostly by even
   * steps.
   */
  private boolean isClock(int column) {
    double[] values = values(column);
    double step = TimeSteps.medianStep(values);
    long even =
        IntStream.range(1, values.length)
            .filter(r -> Math.abs(values[r] - values[r - 1] - step) < step / 2)
            .count();
    return isRising(column) && even > 0.6 * (values.length - 1);
  }

  private boolean isRising(int column) {
    double[] values = values(column);
    return values.length > 1
        && values[0] < values[values.length - 1]
        && IntStream.range(1, values.length).allMatch(r -> values[r] >= values[r - 1]);
  }

  /**
   * Whether the column is a class label: it has a few whole values, and the other columns fit
   * MediaPipe's points.
   */
  private boolean isClassLabel(List<Integer> columns, int at) {
    int column = columns.get(at);
    return (columns.size() - 1) % Layout.MEDIAPIPE33.count() == 0
        && isInteger(column)
        && Arrays.stream(values(column)).distinct().count() <= 3
        && !columns.stream().allMatch(this::isInteger);
  }

  private boolean isInteger(int column) {
    return Arrays.stream(values(column)).allMatch(value -> value == Math.rint(value));
  }

  private double[] values(int column) {
    return rows.stream().mapToDouble(row -> row[column]).filter(Double::isFinite).toArray();
  }
}
