package org.bonestream.input.table;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.bonestream.common.BadInputException;
import org.bonestream.input.raw.CellParser;
import org.bonestream.input.raw.FieldName;
import org.bonestream.input.raw.HeaderlessColumns;
import org.bonestream.input.raw.NameWords;
import org.bonestream.input.raw.RawRecording;
import org.jspecify.annotations.Nullable;

/**
 * Inspects the first rows of a table to find its decimal mark, its header and its first row of
 * data. The rules are our own heuristics.
 */
final class TableSniffer {
  static final int SAMPLE_LINES = 120;

  /** The header may lie below this many lines of titles and export details. */
  private static final int MAX_TITLE_LINES = 40;

  private static final Pattern COMMA_DECIMAL = Pattern.compile("[-+−]?[\\d.]*\\d,\\d+([eE].*)?");
  private static final Pattern POINT_DECIMAL = Pattern.compile("[-+−]?[\\d,]*\\.\\d+([eE].*)?");
  private static final Pattern STATED_FPS =
      Pattern.compile(
          "(?i)(?:fps|frame[ _]?rate)\\W{1,4}(\\d+(?:\\.\\d+)?)|(\\d+(?:\\.\\d+)?) ?fps");

  private final List<List<String>> rows;
  private final boolean decimalComma;
  private int firstRow;

  TableSniffer(List<List<String>> rows) {
    this.rows = rows;
    decimalComma =
        count(',', COMMA_DECIMAL) > 0 && count(',', COMMA_DECIMAL) > count('.', POINT_DECIMAL);
  }

  boolean hasDecimalCommas() {
    return decimalComma;
  }

  /** The index of the first row of data, once {@link #columns} has found them. */
  int firstRow() {
    return firstRow;
  }

  /**
   * Finds the columns. If the table holds no landmarks, it gives the recording the reason and
   * returns null.
   *
   * @throws BadInputException if the table has wide rows of numbers, no header, and fits no layout
   */
  @Nullable ColumnRoles columns(RawRecording recording) {
    boolean nonBody = false;
    for (int line = 0; line < Math.min(rows.size(), MAX_TITLE_LINES); line++) {
      if (isData(rows.get(line))) {
        continue;
      }
      List<List<String>> below = rows.subList(line + 1, rows.size());
      ColumnRoles columns =
          new ColumnRoles(header(line), below.subList(0, Math.min(below.size(), 60)));
      nonBody |= columns.hasNonBodyPoints();
      if (columns.isWide()
          || columns.isLong()
          || (columns.isPacked() && rows.get(line).size() == width(line + 1))) {
        firstRow = line + 1;
        readTitles(recording);
        return columns;
      }
    }
    ColumnRoles headerless = nonBody ? null : headerless(recording);
    if (headerless == null) {
      recording.explainEmpty(
          nonBody
              ? "its points are not a body's"
              : "no columns of landmarks were found, such as nose_x and nose_y, x0 and y0,"
                  + " or frame, landmark, x and y");
    }
    return headerless;
  }

  /** Whether it is a well-formed table of something other than landmarks. */
  boolean isOtherTable() {
    List<List<String>> filled = rows.stream().filter(row -> row.size() > 1).toList();
    return filled.size() > 1
        && filled.get(0).size() == filled.get(1).size()
        && (filled.size() > 2 || filled.get(1).stream().anyMatch(this::isText));
  }

  /** Whether a row of units, or of other words alone, is below the header. */
  boolean hasUnits() {
    List<String> row = firstRow < rows.size() ? rows.get(firstRow) : List.of();
    return row.stream().filter(this::isText).count() > 1
        && row.stream().allMatch(cell -> cell.chars().noneMatch(Character::isDigit));
  }

  private List<String> header(int line) {
    List<String> names = new ArrayList<>(rows.get(line));
    // NumPy starts its header with "# ".
    if (names.size() > 1 && names.get(0).equals("#") && width(line + 1) < names.size()) {
      names.remove(0);
    }
    // R leaves out the name of the column of row names.
    List<List<String>> below = rows.subList(line + 1, rows.size());
    if (!below.isEmpty()
        && below.stream()
            .allMatch(row -> row.size() == names.size() + 1 && !row.get(names.size()).isEmpty())) {
      names.add(0, "");
    }
    // The header may have two rows: the points' names, once or over each of their columns, and x,
    // y, z below them.
    if (line > 0 && names.stream().filter("x"::equalsIgnoreCase).count() > 5) {
      String above = "";
      for (int column = 0; column < names.size(); column++) {
        String upper = TableParser.cell(rows.get(line - 1), column);
        above = upper.isEmpty() ? above : upper;
        if (rows.get(line - 1).stream().filter(cell -> !cell.isEmpty()).count() > 5) {
          names.set(column, names.get(column).isEmpty() ? upper : above + " " + names.get(column));
        }
      }
    }
    return names;
  }

  /**
   * Infers the columns of a table with no header, or with a header that only numbers its columns.
   */
  private @Nullable ColumnRoles headerless(RawRecording recording) {
    firstRow =
        IntStream.range(0, rows.size())
            .filter(line -> isData(rows.get(line)))
            .findFirst()
            .orElse(-1);
    if (firstRow < 0) {
      return null;
    }
    if (isIndexHeader(rows.get(firstRow))) {
      firstRow++;
    }
    List<List<String>> data =
        rows.subList(firstRow, rows.size()).stream().filter(this::isData).toList();
    if (data.isEmpty()) {
      return null;
    }
    int[] widths = data.stream().mapToInt(TableSniffer::filledWidth).sorted().toArray();
    int width = widths[widths.length * 9 / 10];
    BitSet text = new BitSet();
    for (int column = 0; column < width; column++) {
      int at = column;
      long labels = data.stream().filter(row -> isText(TableParser.cell(row, at))).count();
      boolean margin = column == 0 && data.stream().allMatch(row -> row.get(0).isEmpty());
      text.set(column, 2 * labels > data.size() || margin);
    }
    List<double[]> numbers =
        data.stream()
            .map(
                row ->
                    IntStream.range(0, width)
                        .mapToDouble(c -> CellParser.number(TableParser.cell(row, c), decimalComma))
                        .toArray())
            .toList();
    List<String> names = HeaderlessColumns.names(numbers, text);
    if (names == null && width > 30 && firstRow == 0) {
      throw new BadInputException(
          recording.name()
              + ": its rows have "
              + (width - text.cardinality())
              + " numbers and no header, and no layout has that many");
    }
    if (names != null) {
      recording.note(
          "no column names: each row is taken as "
              + (names.contains("landmark") ? "one point" : "one frame's points in order"));
      readTitles(recording);
    }
    return names == null ? null : new ColumnRoles(names, List.of());
  }

  private void readTitles(RawRecording recording) {
    for (List<String> title : rows.subList(0, firstRow)) {
      Matcher fps = STATED_FPS.matcher(title.size() > 200 ? "" : String.join(" ", title));
      if (fps.find()) {
        recording
            .header()
            .offer(
                FieldName.of("fps"), Double.parseDouble(fps.group(fps.group(1) == null ? 2 : 1)));
      }
    }
  }

  /** pandas names columns 0, 1, 2 when it has no other names. */
  private static boolean isIndexHeader(List<String> row) {
    List<Integer> numbers =
        row.stream().map(NameWords::number).filter(number -> number >= 0).toList();
    return numbers.size() > 30
        && IntStream.range(1, numbers.size())
            .allMatch(i -> numbers.get(i) == numbers.get(i - 1) + 1);
  }

  private boolean isData(List<String> row) {
    List<String> start = row.subList(0, Math.min(row.size(), 40));
    long numbers =
        start.stream().filter(cell -> !Double.isNaN(CellParser.number(cell, decimalComma))).count();
    return numbers >= 3 && numbers > start.stream().filter(this::isText).count();
  }

  private boolean isText(String cell) {
    return Double.isNaN(CellParser.number(cell, decimalComma)) && !CellParser.isMissing(cell);
  }

  private int width(int line) {
    return line < rows.size() ? rows.get(line).size() : 0;
  }

  private static int filledWidth(List<String> row) {
    int width = row.size();
    while (width > 0 && row.get(width - 1).isEmpty()) {
      width--;
    }
    return width;
  }

  private long count(char decimalMark, Pattern number) {
    return rows.stream()
        .flatMap(row -> row.stream().limit(40))
        .filter(
            cell ->
                cell.indexOf(decimalMark) >= 0
                    && cell.length() < 40
                    && number.matcher(cell).matches())
        .count();
  }
}
