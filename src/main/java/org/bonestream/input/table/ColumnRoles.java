package org.bonestream.input.table;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.bonestream.input.raw.FieldName;
import org.bonestream.input.raw.NameWords;
import org.bonestream.input.raw.PointNames;
import org.bonestream.input.raw.RawPoints;

/**
 * What each column of a table holds, going by its name. A wide table has a row for each frame and
 * columns such as {@code left_knee_x} or {@code x25}; a long one has a row for each point.
 */
public final class ColumnRoles {

  /** A table with columns for this many points is a wide table. */
  private static final int MIN_WIDE_POINTS = 6;

  /** Stands for a cell that has all of a point's numbers, as in {@code (0.1, 0.2, 0.3)}. */
  static final int TUPLE = 4;

  private static final Pattern RUN_TOGETHER = Pattern.compile("(w|world|p|px|pixel|n|norm|c)[xyz]");
  private static final Pattern SCORE =
      Pattern.compile("v|vis|visibility|visible|score|conf|confidence|c|likelihood|prob");

  /** Words in a column's name that do not tell one list of points from another. */
  private static final Pattern FILLER =
      Pattern.compile(
          "landmarks?|lm|keypoints?|kpt?|joints?|points?|pt|p|l|j|pos|position|coords?"
              + "|coordinates?|m|cm|mm|met(er|re)s");

  /**
   * A column of one coordinate.
   *
   * @param component 0 to 2 for x, y and z, 3 for the confidence, or {@link #TUPLE}
   * @param name the point's name, or empty; {@code number} is its number, or -1
   */
  record Coordinate(int column, String list, String name, int number, int component) {
    boolean hasPoint() {
      return number >= 0 || !name.isEmpty();
    }
  }

  final List<String> names;
  final List<FieldName> fieldNames;
  final List<Coordinate> coordinates = new ArrayList<>();

  /** The columns whose cells hold whole lists. */
  final List<Integer> packed = new ArrayList<>();

  private boolean nonBody;

  /** {@code sample} is the first rows, which reveal the cells that hold whole points or lists. */
  public ColumnRoles(List<String> names, List<List<String>> sample) {
    this.names = names;
    fieldNames = names.stream().map(FieldName::of).toList();
    for (int column = 0; column < names.size(); column++) {
      int at = column;
      boolean tuple =
          sample.stream()
              .anyMatch(row -> at < row.size() && TableParser.tuple(row.get(at)).length > 1);
      if (sample.stream().anyMatch(row -> PackedRows.isList(TableParser.cell(row, at)))) {
        packed.add(column);
      } else {
        read(column, tuple);
      }
    }
    numberRepeats();
    if (isWide()) {
      coordinates.removeIf(coordinate -> !coordinate.hasPoint());
    } else {
      // A long table's "x_1" would be a second list, not a point.
      coordinates.removeIf(Coordinate::hasPoint);
    }
  }

  public boolean isWide() {
    return coordinates.stream().filter(c -> c.hasPoint() && c.component() % TUPLE == 0).count()
        >= MIN_WIDE_POINTS;
  }

  public boolean isLong() {
    return !isWide()
        && IntStream.of(0, 1)
            .allMatch(component -> coordinates.stream().anyMatch(c -> c.component() == component));
  }

  boolean isPacked() {
    return !packed.isEmpty() && !isWide() && !isLong();
  }

  public boolean hasFrameOrTime() {
    return frameColumn() >= 0 || first(FieldName.Meaning.TIME) >= 0;
  }

  /** Whether it has coordinates of other things than a body: hands, a face, a centre of mass. */
  boolean hasNonBodyPoints() {
    return nonBody;
  }

  int frameColumn() {
    int frame = first(FieldName.Meaning.FRAME);
    return frame >= 0 ? frame : first(FieldName.Meaning.FRAME_COUNT);
  }

  /** The first column with this meaning, or -1. */
  int first(FieldName.Meaning meaning) {
    return all(meaning).findFirst().orElse(-1);
  }

  IntStream all(FieldName.Meaning meaning) {
    return IntStream.range(0, fieldNames.size())
        .filter(column -> fieldNames.get(column).meaning() == meaning);
  }

  private void read(int column, boolean tuple) {
    List<String> words = new ArrayList<>(NameWords.of(names.get(column)));
    int component = tuple ? TUPLE : removeComponent(words);
    if (component < 0) {
      return;
    }
    PointNames.Match match = PointNames.find(words);
    if (match != null) {
      words.subList(match.start(), match.end()).clear();
    }
    int number = -1;
    for (int i = words.size() - 1; i >= 0 && number < 0; i--) {
      number = NameWords.number(words.get(i));
      // The number of "person_2_nose_x" is not the point's.
      if (number >= 0 && !(match != null && i > 0 && words.get(i - 1).equals("person"))) {
        words.remove(i);
      }
    }
    words.removeIf(word -> FILLER.matcher(word).matches());
    if (FieldName.isNonBody(words) || number >= RawPoints.MAX_POINTS) {
      nonBody |= component < RawPoints.SCORE;
    } else if (match != null || !(words.contains("left") || words.contains("right"))) {
      String name = match == null ? "" : match.name();
      coordinates.add(new Coordinate(column, String.join("_", words), name, number, component));
    }
  }

  /**
   * Removes the word that names the coordinate, and returns its component, or -1 if there is no
   * such word.
   */
  private static int removeComponent(List<String> words) {
    for (int i = words.size() - 1; i >= 0; i--) {
      String word = words.get(i);
      // The list's name and the axis may be run together, as in "wx" or "worldx".
      if (RUN_TOGETHER.matcher(word).matches() && !word.equals("px")) {
        words.set(i, word.substring(0, word.length() - 1));
        return word.charAt(word.length() - 1) - 'x';
      }
      if (word.length() == 1 && "xyz".contains(word)) {
        return words.remove(i).charAt(0) - 'x';
      }
      if (SCORE.matcher(word).matches()) {
        words.remove(i);
        return RawPoints.SCORE;
      }
    }
    // Alone, "px" goes with "py" and is an x; after an axis it was a unit.
    int px = words.indexOf("px");
    if (px >= 0) {
      words.set(px, "p");
    }
    return px >= 0 ? 0 : -1;
  }

  /** A header of x, y, z over and over numbers its points in the order of the columns. */
  private void numberRepeats() {
    if (coordinates.stream()
            .filter(c -> !c.hasPoint() && c.component() == 0 && c.list().isEmpty())
            .count()
        < MIN_WIDE_POINTS) {
      // pandas tells repeats apart as x, x.1, x.2, so that the first has no number.
      if (isWide() && coordinates.stream().noneMatch(c -> c.number() == 0 || !c.name().isEmpty())) {
        coordinates.replaceAll(
            c ->
                c.hasPoint() || !names.contains(names.get(c.column()) + ".1") ? c : numbered(c, 0));
      }
      return;
    }
    int[] occurrences = new int[TUPLE + 1];
    coordinates.replaceAll(
        c ->
            c.hasPoint()
                ? c
                : numbered(c, Math.min(occurrences[c.component()]++, RawPoints.MAX_POINTS)));
  }

  private static Coordinate numbered(Coordinate c, int number) {
    return new Coordinate(c.column(), c.list(), "", number, c.component());
  }
}
