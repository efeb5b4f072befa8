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
import org.bonestream.common.BadInputException;
import org.bonestream.input.json.JsonFrame;
import org.bonestream.input.raw.FieldName;
import org.bonestream.input.raw.NameWords;
import org.bonestream.input.raw.PointNames;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawPoints;
import org.bonestream.input.raw.RawRecording;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a table that has one for each point. A frame's rows need not follow each other, as
 * long as they are within {@link #OPEN_FRAMES} frames.
 */
final class LongRows implements TableParser.RowLayout {
  private static final int OPEN_FRAMES = 10_000;
  private static final int USUAL_POINTS = 33;

  /** What tells one frame's rows from another's. */
  private record FrameKey(String performer, String camera, String clip, double at) {}

  /** A frame whose rows are still coming. Its lists are by person, then by name. */
  private record Draft(
      RawFrame shot, Map<String, Map<String, RawPoints>> people, Map<String, String> tracks) {}

  private final TableParser table;

  /** For each list, its columns of x, y, z and confidence, or -1. */
  private final Map<String, int[]> lists = new LinkedHashMap<>();

  private final int[] pointColumns;

  private final RowKinds kinds;
  private final boolean numbered;
  private final Map<FrameKey, Draft> open = new LinkedHashMap<>();
  private final Map<String, Integer> landmarks = new HashMap<>();
  private int point = -1;
  private boolean pointChosen;
  private boolean named;
  private @Nullable FrameKey last;
  private int repeats;
  private int rowsInFrame;
  private boolean counted;

  LongRows(TableParser table) {
    this.table = table;
    ColumnRoles columns = table.columns;
    int scores = -1;
    for (ColumnRoles.Coordinate coordinate : columns.coordinates) {
      int part = coordinate.part();
      scores = part == 3 && scores < 0 ? coordinate.column() : scores;
      int[] own = lists.computeIfAbsent(coordinate.list(), unused -> new int[] {-1, -1, -1, -1});
      if (part < RawPoints.STRIDE && own[part] < 0) {
        own[part] = coordinate.column();
      }
    }
    lists.values().removeIf(own -> own[0] < 0 || own[1] < 0);
    for (int[] own : lists.values()) {
      own[3] = own[3] < 0 ? scores : own[3];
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
                            .indexOf(columns.keys.get(column).plain())))
            .mapToInt(Integer::intValue)
            .toArray();

    numbered = columns.frameColumn() >= 0;
    kinds = new RowKinds(columns, table.dump.keys);
  }

  @Override
  public void row(RawFrame head, List<String> cells) {
    String prefix = kinds.prefix(cells);
    if (prefix == null || cells.stream().allMatch(String::isEmpty)) {
      return;
    }
    Map<String, float[]> values = new LinkedHashMap<>();
    lists.forEach((list, own) -> values.put((prefix + list).strip(), numbers(cells, own)));
    FrameKey moment = moment(head);
    boolean empty = values.values().stream().allMatch(numbers -> Float.isNaN(numbers[0]));
    int index = index(cells, empty);
    String who = TableParser.cell(cells, table.person);
    Draft draft = draft(head, moment, who, values, index);
    if (draft != null && index >= 0) {
      store(draft, who + "#" + repeats, values, index, empty);
      draft.tracks().put(who + "#" + repeats, table.track(cells));
    }
  }

  /** The frame that the row belongs to; null for a row that only repeats another. */
  private @Nullable Draft draft(
      RawFrame head, FrameKey moment, String who, Map<String, float[]> values, int index) {
    Draft draft = open.get(moment);
    if (draft != null && index >= 0 && !values.isEmpty()) {
      String list = values.keySet().iterator().next();
      float[] first = values.values().iterator().next();
      boolean sameFrame = moment.equals(last) && numbered;
      RawPoints taken = taken(draft, sameFrame ? who + "#" + repeats : who + "#0", list, index);
      if (taken != null
          && moment.equals(last)
          && table.columns.hasClock()
          && holds(taken, index, first)) {
        return null;
      } else if (taken != null && sameFrame) {
        // Another person, with no column to say so.
        RawRecording.limit(head, ++repeats, RawFrame.MOST_PEOPLE, "people in one frame");
      } else if (taken != null) {
        // The next frame of a table with a coarse clock or none, or the start of another clip.
        finish();
        draft = null;
      }
    }
    repeats = draft != null && moment.equals(last) ? repeats : 0;
    last = moment;
    return draft == null ? start(moment, head) : draft;
  }

  @Override
  public void finish() {
    open.values().forEach(this::send);
    open.clear();
  }

  private FrameKey moment(RawFrame head) {
    double at = Double.isNaN(head.number) ? head.time : head.number;
    FrameKey moment = new FrameKey(head.performer, head.camera, head.clip, at);
    // A spreadsheet may give the frame in its first row only.
    if (Double.isNaN(at) && last != null) {
      moment = last;
    }
    rowsInFrame = moment.equals(last) ? rowsInFrame + 1 : 0;
    return moment;
  }

  /** The point's place in its list; -1 for a row of no point, or of one that no layout has. */
  private int index(List<String> cells, boolean empty) {
    for (int i = 0; i < pointColumns.length && !pointChosen && point < 0; i++) {
      String cell = TableParser.cell(cells, pointColumns[i]);
      named = PointNames.landmark(cell) >= 0;
      point = named || !Double.isNaN(JsonFrame.frameNumber(cell)) ? pointColumns[i] : -1;
    }
    pointChosen |= !empty;
    if (point < 0) {
      return !pointChosen
          ? -1
          : table.columns.hasClock()
              ? Math.min(rowsInFrame, RawPoints.MOST)
              : rowsInFrame % USUAL_POINTS;
    }
    String cell = TableParser.cell(cells, point);
    if (named) {
      if (landmarks.size() > RawPoints.MOST * 10) {
        landmarks.clear();
      }
      return landmarks.computeIfAbsent(cell, this::landmark);
    }
    double number = JsonFrame.frameNumber(cell.replace(',', '.'));
    if (!(number >= 0 && number < RawPoints.MOST && number == Math.rint(number))) {
      if (empty) {
        return -1;
      }
      throw table.notA("point's number", cells, point);
    }
    return (int) number;
  }

  /** A name's meaning can depend on the names before it. */
  private int landmark(String name) {
    if (PointNames.landmark(name) < 0) {
      return -1;
    }
    List<String> names = new ArrayList<>(new TreeSet<>(landmarks.keySet()));
    names.add(name);
    int landmark = PointNames.landmarks(names)[names.size() - 1];
    boolean respelt = names.stream().filter(name::equalsIgnoreCase).count() > 1;
    return respelt ? PointNames.landmark(name) : landmark;
  }

  private float[] numbers(List<String> cells, int[] own) {
    float[] numbers = new float[RawPoints.STRIDE];
    for (int part = 0; part < numbers.length; part++) {
      if (own[part] >= cells.size() && own[0] < cells.size() && part < 3) {
        throw new TableParser.BadRow(
            "the row is cut short, at " + NameWords.count(cells.size(), "cell"));
      }
      numbers[part] = (float) table.number(cells, own[part]);
    }
    return numbers;
  }

  private static @Nullable RawPoints taken(Draft draft, String who, String list, int index) {
    RawPoints points = draft.people().getOrDefault(who, Map.of()).get(list);
    // A point without coordinates is marked by an infinite confidence until the frame is sent.
    boolean there =
        points != null
            && index < points.count()
            && (points.has(index)
                || Float.isInfinite(points.values()[index * RawPoints.STRIDE + 3]));
    return there ? points : null;
  }

  private static boolean holds(RawPoints points, int index, float[] numbers) {
    int at = index * RawPoints.STRIDE;
    return Arrays.equals(points.values(), at, at + 3, numbers, 0, 3);
  }

  private Draft start(FrameKey moment, RawFrame head) {
    // The first frames are counted before they are sent, so that a probe ends soon.
    if (open.size() == 2 && !counted) {
      open.values().forEach(draft -> table.dump.count(finished(draft, new RawFrame(head.place))));
      counted = true;
    }
    if (open.size() == OPEN_FRAMES) {
      Iterator<Draft> oldest = open.values().iterator();
      Draft draft = oldest.next();
      if (rowsInFrame == 0 && open.values().stream().limit(100).allMatch(LongRows::hasOnePoint)) {
        throw new BadInputException(
            head.place
                + ": over the limit of "
                + OPEN_FRAMES
                + " frames for a table that is not in order; sort its rows by frame");
      }
      oldest.remove();
      send(draft);
    }
    Draft draft = new Draft(head, new LinkedHashMap<>(), new HashMap<>());
    open.put(moment, draft);
    return draft;
  }

  private static boolean hasOnePoint(Draft draft) {
    return draft.people().values().stream()
        .flatMap(own -> own.values().stream())
        .anyMatch(points -> IntStream.range(0, points.count()).filter(points::has).count() == 1);
  }

  private void store(
      Draft draft, String who, Map<String, float[]> values, int index, boolean empty) {
    Map<String, RawPoints> own =
        draft.people().computeIfAbsent(who, unused -> new LinkedHashMap<>());
    RawRecording.limit(
        draft.shot(), draft.people().size(), RawFrame.MOST_PEOPLE, "people in one frame");
    values.forEach(
        (list, numbers) -> {
          RawPoints points = own.get(list);
          if (points == null || index >= points.count()) {
            float[] grown = RawPoints.missing(named ? Landmark.COUNT : index + 1);
            if (points != null) {
              System.arraycopy(points.values(), 0, grown, 0, points.values().length);
            }
            points =
                new RawPoints(
                    list, named ? RawPoints.Indexing.NAMED : RawPoints.Indexing.NUMBERED, grown);
            own.put(list, points);
          }
          numbers[3] = empty ? Float.POSITIVE_INFINITY : numbers[3];
          System.arraycopy(numbers, 0, points.values(), index * RawPoints.STRIDE, RawPoints.STRIDE);
        });
    RawRecording.limit(
        draft.shot(), own.size(), RawRecording.MOST_LISTS, "differently named lists of points");
  }

  private void send(Draft draft) {
    table.out.accept(finished(draft, draft.shot()));
  }

  private static RawFrame finished(Draft draft, RawFrame shot) {
    draft
        .people()
        .forEach(
            (who, own) -> {
              List<RawPoints> filled =
                  own.values().stream()
                      .filter(points -> IntStream.range(0, points.count()).anyMatch(points::has))
                      .toList();
              if (!filled.isEmpty()) {
                shot.people.add(
                    new RawFrame.RawPerson(draft.tracks().getOrDefault(who, ""), filled));
              }
            });
    return shot;
  }
}
