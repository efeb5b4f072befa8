package org.bonestream.input.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bonestream.capture.Landmark;
import org.bonestream.input.raw.PointNames;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawPoints;

/** Reads a wide table, which has a row for each frame, or for each person in a frame. */
final class WideRows implements TableParser.RowLayout {
  private static final Pattern PERSON = Pattern.compile("(^|_)person_\\d+");

  /** One list's columns, and for each column its index in the list's values. */
  private record ListColumns(
      String person,
      String name,
      RawPoints.Indexing indexing,
      int count,
      int[] columns,
      int[] slots,
      boolean tuples) {}

  private final TableParser table;
  private final List<ListColumns> lists = new ArrayList<>();

  /**
   * The columns before which a row must not end. It may end after a whole point, because some tools
   * drop trailing empty cells.
   */
  private final BitSet insidePoint = new BitSet();

  WideRows(TableParser table) {
    this.table = table;
    Map<String, List<ColumnRoles.Coordinate>> byList = new LinkedHashMap<>();
    for (ColumnRoles.Coordinate coordinate : table.columns.coordinates) {
      byList.computeIfAbsent(coordinate.list(), unused -> new ArrayList<>()).add(coordinate);
      insidePoint.set(coordinate.column(), coordinate.component() % ColumnRoles.TUPLE != 0);
    }
    List<ColumnRoles.Coordinate> scores =
        table.columns.coordinates.stream()
            .filter(coordinate -> coordinate.component() == RawPoints.SCORE)
            .toList();
    byList.forEach(
        (list, coordinates) -> {
          // One set of visibilities serves world and image landmarks alike.
          if (coordinates.stream()
              .noneMatch(coordinate -> coordinate.component() == RawPoints.SCORE)) {
            coordinates.addAll(scores);
          }
          if (coordinates.stream()
              .anyMatch(coordinate -> coordinate.component() != RawPoints.SCORE)) {
            lists.add(listColumns(list, coordinates));
          }
        });
  }

  private static ListColumns listColumns(String list, List<ColumnRoles.Coordinate> all) {
    boolean named = 2 * all.stream().filter(c -> !c.name().isEmpty()).count() > all.size();
    List<String> names = all.stream().map(ColumnRoles.Coordinate::name).distinct().toList();
    int[] landmarks = PointNames.landmarks(names);
    Function<ColumnRoles.Coordinate, Integer> point =
        c -> named ? landmarks[names.indexOf(c.name())] : c.number();
    List<ColumnRoles.Coordinate> used = all.stream().filter(c -> point.apply(c) >= 0).toList();
    int[] slots =
        used.stream()
            .mapToInt(c -> point.apply(c) * RawPoints.STRIDE + c.component() % ColumnRoles.TUPLE)
            .toArray();
    Matcher person = PERSON.matcher(list);
    return new ListColumns(
        person.find() ? person.group() : "",
        person.replaceAll(""),
        named ? RawPoints.Indexing.NAMED : RawPoints.Indexing.NUMBERED,
        named ? Landmark.COUNT : Arrays.stream(slots).max().orElse(0) / RawPoints.STRIDE + 1,
        used.stream().mapToInt(ColumnRoles.Coordinate::column).toArray(),
        slots,
        used.stream().anyMatch(c -> c.component() == ColumnRoles.TUPLE));
  }

  @Override
  public void row(RawFrame frame, List<String> cells) {
    Map<String, List<RawPoints>> people = new LinkedHashMap<>();
    for (ListColumns list : lists) {
      float[] values = RawPoints.missing(list.count());
      if (fill(values, list, cells)) {
        RawPoints points = new RawPoints(list.name(), list.indexing(), values);
        people.computeIfAbsent(list.person(), unused -> new ArrayList<>()).add(points);
      }
    }
    if (!people.isEmpty() && insidePoint.get(cells.size())) {
      throw new TableParser.BadRow(
          "the row is cut short, at "
              + cells.size()
              + " of "
              + table.columns.names.size()
              + " cells");
    }
    people
        .values()
        .forEach(points -> frame.addPerson(new RawFrame.RawPerson(table.trackId(cells), points)));
    boolean untimed = Double.isNaN(frame.number()) && Double.isNaN(frame.time());
    if (!people.isEmpty() || !untimed || !table.columns.hasFrameOrTime()) {
      frame.setBlankRow(cells.stream().allMatch(String::isEmpty));
      table.out.accept(frame);
    }
  }

  /** Returns whether there was any coordinate. */
  private boolean fill(float[] values, ListColumns list, List<String> cells) {
    boolean any = false;
    for (int i = 0; i < list.columns().length; i++) {
      int slot = list.slots()[i];
      if (list.tuples() && slot % RawPoints.STRIDE == 0) {
        float[] point = TableParser.tuple(TableParser.cell(cells, list.columns()[i]));
        System.arraycopy(point, 0, values, slot, Math.min(point.length, RawPoints.STRIDE));
      } else {
        values[slot] = (float) table.number(cells, list.columns()[i]);
      }
      any |= slot % RawPoints.STRIDE == 0 && !Float.isNaN(values[slot]);
    }
    return any;
  }
}
