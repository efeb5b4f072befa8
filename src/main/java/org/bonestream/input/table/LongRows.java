package org.bonestream.input.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout;
import org.bonestream.common.BadInputException;
import org.bonestream.input.raw.CellParser;
import org.bonestream.input.raw.FieldName;
import org.bonestream.input.raw.MessageText;
import org.bonestream.input.raw.PointNames;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawPoints;
import org.bonestream.input.raw.RawRecording;
import org.jspecify.annotations.Nullable;

/**
 * Reads a long table, which has a row for each point. A frame's rows need not follow each other, as
 * long as they are within {@link #MAX_OPEN_FRAMES} frames.
 */
final class LongRows implements TableParser.RowLayout {
  private static final int MAX_OPEN_FRAMES = 10_000;

  /**
   * How many rows make a frame in a table that has no column for the frame, the time or the point.
   */
  private static final int DEFAULT_POINTS = Layout.DEFAULT.count();

  /** What tells one frame's rows from another's. */
  private record FrameKey(String performer, String camera, String clip, double numberOrTime) {}

  /** A frame whose rows are still coming. Its lists are by person, then by name. */
  private record PartialFrame(
      RawFrame frame, Map<String, Map<String, RawPoints>> people, Map<String, String> trackIds) {}

  private final TableParser table;

  /** For each list, its columns of x, y, z and confidence, or -1. */
  private final Map<String, int[]> lists = new LinkedHashMap<>();

  private final int[] pointColumns;

  private final RowKinds kinds;
  private final boolean numbered;
  private final Map<FrameKey, PartialFrame> open = new LinkedHashMap<>();
  private final Map<String, Integer> landmarks = new HashMap<>();
  private int pointColumn = -1;
  private boolean pointColumnChosen;
  private boolean named;
  private @Nullable FrameKey lastKey;
  private int repeats;
  private int rowsInFrame;
  private boolean counted;

  LongRows(TableParser table) {
    this.table = table;
    ColumnRoles columns = table.columns;
    int scores = -1;
    for (ColumnRoles.Coordinate coordinate : columns.coordinates) {
      int component = coordinate.component();
      scores = component == RawPoints.SCORE && scores < 0 ? coordinate.column() : scores;
      int[] listColumns =
          lists.computeIfAbsent(coordinate.list(), unused -> new int[] {-1, -1, -1, -1});
      if (component < RawPoints.STRIDE && listColumns[component] < 0) {
        listColumns[component] = coordinate.column();
      }
    }
    lists.values().removeIf(listColumns -> listColumns[0] < 0 || listColumns[1] < 0);
    for (int[] listColumns : lists.values()) {
      listColumns[RawPoints.SCORE] =
          listColumns[RawPoints.SCORE] < 0 ? scores : listColumns[RawPoints.SCORE];
    }
    // "landmark" and "joint" say more than "id" or "index", which may count the rows.
    pointColumns =
        columns
            .all(FieldName.Meaning.POINT)
            .boxed()
            .sorted(
                Comparator.comparing(
                    column ->
                        List.of("name", "id", "idx", "index")
                            .indexOf(columns.fieldNames.get(column).normalized())))
            .mapToInt(Integer::intValue)
            .toArray();

    numbered = columns.frameColumn() >= 0;
    kinds = new RowKinds(columns, table.recording.fieldNames());
  }

  @Override
  public void row(RawFrame frame, List<String> cells) {
    String prefix = kinds.prefix(cells);
    if (prefix == null || cells.stream().allMatch(String::isEmpty)) {
      return;
    }
    Map<String, float[]> values = new LinkedHashMap<>();
    lists.forEach(
        (list, listColumns) -> values.put((prefix + list).strip(), numbers(cells, listColumns)));
    FrameKey key = frameKey(frame);
    boolean empty = values.values().stream().allMatch(numbers -> Float.isNaN(numbers[0]));
    int index = pointIndex(cells, empty);
    String personKey = TableParser.cell(cells, table.personColumn);
    PartialFrame pending = pendingFrame(frame, key, personKey, values, index);
    if (pending != null && index >= 0) {
      store(pending, personKey + "#" + repeats, values, index, empty);
      pending.trackIds().put(personKey + "#" + repeats, table.trackId(cells));
    }
  }

  /** The frame that the row belongs to; null for a row that only repeats another. */
  private @Nullable PartialFrame pendingFrame(
      RawFrame frame, FrameKey key, String personKey, Map<String, float[]> values, int index) {
    PartialFrame pending = open.get(key);
    if (pending != null && index >= 0 && !values.isEmpty()) {
      String list = values.keySet().iterator().next();
      float[] first = values.values().iterator().next();
      boolean sameFrame = key.equals(lastKey) && numbered;
      RawPoints existing =
          listWithPoint(
              pending, sameFrame ? personKey + "#" + repeats : personKey + "#0", list, index);
      if (existing != null
          && key.equals(lastKey)
          && table.columns.hasFrameOrTime()
          && holds(existing, index, first)) {
        return null;
      } else if (existing != null && sameFrame) {
        // The point is repeated, so this is another person, although no column says so.
        RawRecording.checkLimit(frame, ++repeats, RawFrame.MAX_PEOPLE, "people in one frame");
      } else if (existing != null) {
        // This is the next frame of a table with a coarse clock or none, or the start of another
        // clip.
        finish();
        pending = null;
      }
    }
    repeats = pending != null && key.equals(lastKey) ? repeats : 0;
    lastKey = key;
    return pending == null ? start(key, frame) : pending;
  }

  @Override
  public void finish() {
    open.values().forEach(this::emit);
    open.clear();
  }

  private FrameKey frameKey(RawFrame frame) {
    double numberOrTime = Double.isNaN(frame.number()) ? frame.time() : frame.number();
    FrameKey key = new FrameKey(frame.performer(), frame.camera(), frame.clip(), numberOrTime);
    // A spreadsheet may give the frame in its first row only.
    if (Double.isNaN(numberOrTime) && lastKey != null) {
      key = lastKey;
    }
    rowsInFrame = key.equals(lastKey) ? rowsInFrame + 1 : 0;
    return key;
  }

  /**
   * The index of the row's point in its list. It is -1 for a row with no point, or with one that no
   * layout has.
   */
  private int pointIndex(List<String> cells, boolean empty) {
    for (int i = 0; i < pointColumns.length && !pointColumnChosen && pointColumn < 0; i++) {
      String cell = TableParser.cell(cells, pointColumns[i]);
      named = PointNames.landmark(cell) >= 0;
      pointColumn =
          named || !Double.isNaN(CellParser.numberOrLastDigits(cell)) ? pointColumns[i] : -1;
    }
    pointColumnChosen |= !empty;
    if (pointColumn < 0) {
      return !pointColumnChosen
          ? -1
          : table.columns.hasFrameOrTime()
              ? Math.min(rowsInFrame, RawPoints.MAX_POINTS)
              : rowsInFrame % DEFAULT_POINTS;
    }
    String cell = TableParser.cell(cells, pointColumn);
    if (named) {
      if (landmarks.size() > RawPoints.MAX_POINTS * 10) {
        landmarks.clear();
      }
      return landmarks.computeIfAbsent(cell, this::landmark);
    }
    double number = CellParser.numberOrLastDigits(cell.replace(',', '.'));
    if (!(number >= 0 && number < RawPoints.MAX_POINTS && number == Math.rint(number))) {
      if (empty) {
        return -1;
      }
      throw table.badCell("point's number", cells, pointColumn);
    }
    return (int) number;
  }

  /** The landmark of a name, or -1. Its meaning can depend on the names that came before it. */
  private int landmark(String name) {
    if (PointNames.landmark(name) < 0) {
      return -1;
    }
    List<String> names = new ArrayList<>(new TreeSet<>(landmarks.keySet()));
    names.add(name);
    int landmark = PointNames.landmarks(names)[names.size() - 1];
    boolean respelled = names.stream().filter(name::equalsIgnoreCase).count() > 1;
    return respelled ? PointNames.landmark(name) : landmark;
  }

  private float[] numbers(List<String> cells, int[] listColumns) {
    float[] numbers = new float[RawPoints.STRIDE];
    for (int component = 0; component < numbers.length; component++) {
      if (listColumns[component] >= cells.size()
          && listColumns[0] < cells.size()
          && component < RawPoints.SCORE) {
        throw new TableParser.BadRow(
            "the row is cut short, at " + MessageText.count(cells.size(), "cell"));
      }
      numbers[component] = (float) table.number(cells, listColumns[component]);
    }
    return numbers;
  }

  /** The person's list if it already has this point, and otherwise null. */
  private static @Nullable RawPoints listWithPoint(
      PartialFrame pending, String personKey, String list, int index) {
    RawPoints points = pending.people().getOrDefault(personKey, Map.of()).get(list);
    // A point without coordinates is marked by an infinite confidence until the frame is emitted.
    boolean present =
        points != null
            && index < points.count()
            && (points.has(index)
                || Float.isInfinite(points.values()[index * RawPoints.STRIDE + RawPoints.SCORE]));
    return present ? points : null;
  }

  private static boolean holds(RawPoints points, int index, float[] numbers) {
    int at = index * RawPoints.STRIDE;
    return Arrays.equals(points.values(), at, at + 3, numbers, 0, 3);
  }

  private PartialFrame start(FrameKey key, RawFrame frame) {
    // The first frames are counted before they are emitted, so that a probe ends soon.
    if (open.size() == 2 && !counted) {
      open.values()
          .forEach(
              pending -> table.recording.count(finished(pending, new RawFrame(frame.location()))));
      counted = true;
    }
    if (open.size() == MAX_OPEN_FRAMES) {
      Iterator<PartialFrame> oldest = open.values().iterator();
      PartialFrame pending = oldest.next();
      if (rowsInFrame == 0 && open.values().stream().limit(100).allMatch(LongRows::hasOnePoint)) {
        throw new BadInputException(
            frame.location()
                + ": over the limit of "
                + MAX_OPEN_FRAMES
                + " frames for a table that is not in order; sort its rows by frame");
      }
      oldest.remove();
      emit(pending);
    }
    PartialFrame pending = new PartialFrame(frame, new LinkedHashMap<>(), new HashMap<>());
    open.put(key, pending);
    return pending;
  }

  private static boolean hasOnePoint(PartialFrame pending) {
    return pending.people().values().stream()
        .flatMap(personLists -> personLists.values().stream())
        .anyMatch(points -> IntStream.range(0, points.count()).filter(points::has).count() == 1);
  }

  private void store(
      PartialFrame pending,
      String personKey,
      Map<String, float[]> values,
      int index,
      boolean empty) {
    Map<String, RawPoints> personLists =
        pending.people().computeIfAbsent(personKey, unused -> new LinkedHashMap<>());
    RawRecording.checkLimit(
        pending.frame(), pending.people().size(), RawFrame.MAX_PEOPLE, "people in one frame");
    values.forEach(
        (list, numbers) -> {
          RawPoints points = personLists.get(list);
          if (points == null || index >= points.count()) {
            float[] grown = RawPoints.missing(named ? Landmark.COUNT : index + 1);
            if (points != null) {
              System.arraycopy(points.values(), 0, grown, 0, points.values().length);
            }
            points =
                new RawPoints(
                    list, named ? RawPoints.Indexing.NAMED : RawPoints.Indexing.NUMBERED, grown);
            personLists.put(list, points);
          }
          numbers[RawPoints.SCORE] = empty ? Float.POSITIVE_INFINITY : numbers[RawPoints.SCORE];
          System.arraycopy(numbers, 0, points.values(), index * RawPoints.STRIDE, RawPoints.STRIDE);
        });
    RawRecording.checkLimit(
        pending.frame(),
        personLists.size(),
        RawRecording.MAX_LISTS,
        "differently named lists of points");
  }

  private void emit(PartialFrame pending) {
    table.out.accept(finished(pending, pending.frame()));
  }

  private static RawFrame finished(PartialFrame pending, RawFrame raw) {
    pending
        .people()
        .forEach(
            (personKey, personLists) -> {
              List<RawPoints> filled =
                  personLists.values().stream()
                      .filter(points -> IntStream.range(0, points.count()).anyMatch(points::has))
                      .toList();
              if (!filled.isEmpty()) {
                raw.addPerson(
                    new RawFrame.RawPerson(pending.trackIds().getOrDefault(personKey, ""), filled));
              }
            });
    return raw;
  }
}
