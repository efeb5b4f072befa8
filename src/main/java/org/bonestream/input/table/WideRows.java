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

/** The rows of a table that has one for each frame, or for each person in a frame. */
final class WideRows implements TableParser.RowLayout {
  private static final Pattern PERSON = Pattern.compile("(^|_)person_\\d+");

  /** One list's columns, and where each goes in its values. */
  private record Target(
      String person,
      String list,
      RawPoints.Indexing indexing,
      int count,
      int[] columns,
      int[] slots,
      boolean tuples) {}

  private final TableParser table;
  private final List<Target> targets = new ArrayList<>();

  /** A row may end after a whole point, where a tool drops empty cells from its end. */
  private final BitSet insidePoint = new BitSet();

  WideRows(TableParser table) {
    this.table = table;
    Map<String, List<ColumnRoles.Coordinate>> lists = new LinkedHashMap<>();
    for (ColumnRoles.Coordinate coordinate : table.columns.coordinates) {
      lists.computeIfAbsent(coordinate.list(), unused -> new ArrayList<>()).add(coordinate);
      insidePoint.set(coordinate.column(), coordinate.part() % ColumnRoles.TUPLE != 0);
    }
    List<ColumnRoles.Coordinate> scores =
        table.columns.coordinates.stream().filter(coordinate -> coordinate.part() == 3).toList();
    lists.forEach(
        (list, own) -> {
          // One set of visibilities serves world and image landmarks alike.
          if (own.stream().noneMatch(coordinate -> coordinate.part() == 3)) {
            own.addAll(scores);
          }
          if (own.stream().anyMatch(coordinate -> coordinate.part() != 3)) {
            targets.add(target(list, own));
          }
        });
  }

  private static Target target(String list, List<ColumnRoles.Coordinate> all) {
    boolean named = 2 * all.stream().filter(c -> !c.name().isEmpty()).count() > all.size();
    List<String> names = all.stream().map(ColumnRoles.Coordinate::name).distinct().toList();
    int[] landmarks = PointNames.landmarks(names);
    Function<ColumnRoles.Coordinate, Integer> point =
        c -> named ? landmarks[names.indexOf(c.name())] : c.number();
    List<ColumnRoles.Coordinate> used = all.stream().filter(c -> point.apply(c) >= 0).toList();
    int[] slots =
        used.stream()
            .mapToInt(c -> point.apply(c) * RawPoints.STRIDE + c.part() % ColumnRoles.TUPLE)
            .toArray();
    Matcher person = PERSON.matcher(list);
    return new Target(
        person.find() ? person.group() : "",
        person.replaceAll(""),
        named ? RawPoints.Indexing.NAMED : RawPoints.Indexing.NUMBERED,
        named ? Landmark.COUNT : Arrays.stream(slots).max().orElse(0) / RawPoints.STRIDE + 1,
        used.stream().mapToInt(ColumnRoles.Coordinate::column).toArray(),
        slots,
        used.stream().anyMatch(c -> c.part() == ColumnRoles.TUPLE));
  }

  @Override
  public void row(RawFrame head, List<String> cells) {
    Map<String, List<RawPoints>> people = new LinkedHashMap<>();
    for (Target target : targets) {
      float[] values = RawPoints.missing(target.count());
      if (fill(values, target, cells)) {
        RawPoints points = new RawPoints(target.list(), target.indexing(), values);
        people.computeIfAbsent(target.person(), unused -> new ArrayList<>()).add(points);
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
        .forEach(lists -> head.people.add(new RawFrame.RawPerson(table.track(cells), lists)));
    boolean timeless = Double.isNaN(head.number) && Double.isNaN(head.time);
    if (!people.isEmpty() || !timeless || !table.columns.hasClock()) {
      head.doubtful = cells.stream().allMatch(String::isEmpty);
      table.out.accept(head);
    }
  }

  /** Returns whether there was any coordinate. */
  private boolean fill(float[] values, Target target, List<String> cells) {
    boolean any = false;
    for (int i = 0; i < target.columns().length; i++) {
      int slot = target.slots()[i];
      if (target.tuples() && slot % RawPoints.STRIDE == 0) {
        float[] point = TableParser.tuple(TableParser.cell(cells, target.columns()[i]));
        System.arraycopy(point, 0, values, slot, Math.min(point.length, RawPoints.STRIDE));
      } else {
        values[slot] = (float) table.number(cells, target.columns()[i]);
      }
      any |= slot % RawPoints.STRIDE == 0 && !Float.isNaN(values[slot]);
    }
    return any;
  }
}
