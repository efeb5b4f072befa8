package org.bonestream.input;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;

/** Turns the rows of a table into shots, once its columns are known. */
final class Table {
  private static final Pattern NUMBER_IN_TEXT =
      Pattern.compile("(?<![\\w.])(-?\\d+\\.?\\d*([eE][-+]?\\d+)?|nan)");

  private static final int LONGEST_TUPLE = 400;

  /** What a row is: a frame, or a point. */
  interface Shape {
    /** Takes a row; {@code head} has its time and names, and no people yet. */
    void row(Shot head, List<String> cells);

    default void finish() {}
  }

  final Columns columns;
  final Dump dump;
  final Consumer<Shot> out;
  private final boolean decimalComma;
  private final Shape shape;
  private final int frame;
  private final int time;
  private final int performer;
  private final int camera;
  private final int clip;
  private final int track;

  /** The column that tells the people of one frame apart, or -1. */
  final int person;

  private final int[] facts;

  Table(Columns columns, boolean decimalComma, Dump dump, Consumer<Shot> out) {
    this.columns = columns;
    this.decimalComma = decimalComma;
    this.dump = dump;
    this.out = out;
    frame = columns.frameColumn();
    time = columns.first(Key.Meaning.TIME);
    performer = columns.first(Key.Meaning.PERFORMER);
    camera = columns.first(Key.Meaning.CAMERA);
    clip = columns.first(Key.Meaning.CLIP);
    track = columns.first(Key.Meaning.TRACK);
    person = Math.max(columns.first(Key.Meaning.PERSON), track);
    facts =
        Stream.of(Key.Meaning.FPS, Key.Meaning.WIDTH, Key.Meaning.HEIGHT)
            .flatMapToInt(columns::all)
            .toArray();
    if (time >= 0) {
      dump.header.timeIs(columns.keys.get(time));
    }
    shape =
        columns.isWide()
            ? new WideRows(this)
            : columns.isLong() ? new LongRows(this) : new PackedRows(this);
  }

  /** A row that cannot be used is rejected, with its {@code original} bytes. */
  void row(List<String> cells, String place, Supplier<byte[]> original) {
    Shot head = new Shot(place);
    try {
      readHead(head, cells);
      shape.row(head, cells);
    } catch (BadRow e) {
      dump.reject(place, "" + e.getMessage(), original.get());
      // Where rows are counted for their time, a bad one still counts.
      if (columns.isWide() && !columns.hasClock()) {
        out.accept(head);
      }
    }
  }

  void finish() {
    shape.finish();
  }

  /** A fault of one row, after which the table goes on. */
  static final class BadRow extends RuntimeException {
    private static final long serialVersionUID = 1;

    BadRow(String cause) {
      super(cause, null, false, false);
    }
  }

  static String cell(List<String> cells, int column) {
    return column >= 0 && column < cells.size() ? cells.get(column) : "";
  }

  /** NaN for a missing value. */
  double number(List<String> cells, int column) {
    String cell = cell(cells, column);
    double value = Cells.number(cell, decimalComma);
    if (Double.isNaN(value) && !Cells.isMissing(cell)) {
      throw notA("number", cells, column);
    }
    return value;
  }

  String track(List<String> cells) {
    return Names.shortened(cell(cells, track));
  }

  /** The numbers of a cell that holds a whole point; none for any other cell. */
  static float[] tuple(String cell) {
    boolean opens =
        !cell.isEmpty() && ("([{".indexOf(cell.charAt(0)) >= 0 || cell.startsWith("x:"));
    if (!opens || cell.length() > LONGEST_TUPLE) {
      return Frame.ABSENT;
    }
    return JsonTree.flattened(
        NUMBER_IN_TEXT.matcher(cell).results().map(MatchResult::group).toList());
  }

  private void readHead(Shot head, List<String> cells) {
    int width = columns.names.size();
    if (cells.size() > width && cells.stream().skip(width).anyMatch(cell -> !cell.isEmpty())) {
      throw new BadRow(
          "the row has " + cells.size() + " cells, and the table has " + width + " columns");
    }
    head.performer = Names.shortened(cell(cells, performer));
    head.camera = Names.shortened(cell(cells, camera));
    head.ofOnePerson = person >= 0;
    head.clip = Names.ofClip(cell(cells, clip));
    String number = cell(cells, frame);
    head.number = Cells.number(number, decimalComma);
    if (Double.isNaN(head.number) && !Cells.isMissing(number)) {
      head.number = JsonFrame.frameNumber(number);
      if (Double.isNaN(head.number)) {
        throw notA("frame number", cells, frame);
      }
    }
    String moment = cell(cells, time);
    head.time =
        moment.isEmpty()
            ? Double.NaN
            : dump.header.time(moment, Cells.number(moment, decimalComma));
    if (Double.isNaN(head.time) && frame < 0 && !Cells.isMissing(moment)) {
      throw notA("time", cells, time);
    }
    for (int column : facts) {
      dump.header.take(columns.keys.get(column), Cells.number(cell(cells, column), decimalComma));
    }
  }

  BadRow notA(String what, List<String> cells, int column) {
    return new BadRow(
        "%s in column %s is not a %s"
            .formatted(
                Words.quoted(cell(cells, column)), Words.quoted(columns.names.get(column)), what));
  }
}
