package org.bonestream.input.table;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.input.PerformerNames;
import org.bonestream.input.json.JsonFrame;
import org.bonestream.input.json.JsonTree;
import org.bonestream.input.raw.CellParser;
import org.bonestream.input.raw.FieldName;
import org.bonestream.input.raw.NameWords;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawRecording;

/** Turns the rows of a table into shots, once its columns are known. */
public final class TableParser {
  private static final Pattern NUMBER_IN_TEXT =
      Pattern.compile("(?<![\\w.])(-?\\d+\\.?\\d*([eE][-+]?\\d+)?|nan)");

  private static final int LONGEST_TUPLE = 400;

  /** What a row is: a frame, or a point. */
  interface RowLayout {
    /** Takes a row; {@code head} has its time and names, and no people yet. */
    void row(RawFrame head, List<String> cells);

    default void finish() {}
  }

  final ColumnRoles columns;
  final RawRecording dump;
  final Consumer<RawFrame> out;
  private final boolean decimalComma;
  private final RowLayout shape;
  private final int frame;
  private final int time;
  private final int performer;
  private final int camera;
  private final int clip;
  private final int track;

  /** The column that tells the people of one frame apart, or -1. */
  final int person;

  private final int[] facts;

  public TableParser(
      ColumnRoles columns, boolean decimalComma, RawRecording dump, Consumer<RawFrame> out) {
    this.columns = columns;
    this.decimalComma = decimalComma;
    this.dump = dump;
    this.out = out;
    frame = columns.frameColumn();
    time = columns.first(FieldName.Meaning.TIME);
    performer = columns.first(FieldName.Meaning.PERFORMER);
    camera = columns.first(FieldName.Meaning.CAMERA);
    clip = columns.first(FieldName.Meaning.CLIP);
    track = columns.first(FieldName.Meaning.TRACK);
    person = Math.max(columns.first(FieldName.Meaning.PERSON), track);
    facts =
        Stream.of(FieldName.Meaning.FPS, FieldName.Meaning.WIDTH, FieldName.Meaning.HEIGHT)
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
  public void row(List<String> cells, String place, Supplier<byte[]> original) {
    RawFrame head = new RawFrame(place);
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

  public void finish() {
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
    double value = CellParser.number(cell, decimalComma);
    if (Double.isNaN(value) && !CellParser.isMissing(cell)) {
      throw notA("number", cells, column);
    }
    return value;
  }

  String track(List<String> cells) {
    return PerformerNames.shortened(cell(cells, track));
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

  private void readHead(RawFrame head, List<String> cells) {
    int width = columns.names.size();
    if (cells.size() > width && cells.stream().skip(width).anyMatch(cell -> !cell.isEmpty())) {
      throw new BadRow(
          "the row has " + cells.size() + " cells, and the table has " + width + " columns");
    }
    head.performer = PerformerNames.shortened(cell(cells, performer));
    head.camera = PerformerNames.shortened(cell(cells, camera));
    head.ofOnePerson = person >= 0;
    head.clip = PerformerNames.ofClip(cell(cells, clip));
    String number = cell(cells, frame);
    head.number = CellParser.number(number, decimalComma);
    if (Double.isNaN(head.number) && !CellParser.isMissing(number)) {
      head.number = JsonFrame.frameNumber(number);
      if (Double.isNaN(head.number)) {
        throw notA("frame number", cells, frame);
      }
    }
    String moment = cell(cells, time);
    head.time =
        moment.isEmpty()
            ? Double.NaN
            : dump.header.time(moment, CellParser.number(moment, decimalComma));
    if (Double.isNaN(head.time) && frame < 0 && !CellParser.isMissing(moment)) {
      throw notA("time", cells, time);
    }
    for (int column : facts) {
      dump.header.take(
          columns.keys.get(column), CellParser.number(cell(cells, column), decimalComma));
    }
  }

  BadRow notA(String what, List<String> cells, int column) {
    return new BadRow(
        "%s in column %s is not a %s"
            .formatted(
                NameWords.quoted(cell(cells, column)),
                NameWords.quoted(columns.names.get(column)),
                what));
  }
}
