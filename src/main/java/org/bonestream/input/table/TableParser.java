package org.bonestream.input.table;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.input.json.JsonTree;
import org.bonestream.input.raw.CellParser;
import org.bonestream.input.raw.EmbeddedNames;
import org.bonestream.input.raw.FieldName;
import org.bonestream.input.raw.MessageText;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawRecording;

/** Converts the rows of a table to raw frames, once its columns are known. */
public final class TableParser {
  private static final Pattern NUMBER_IN_TEXT =
      Pattern.compile("(?<![\\w.])(-?\\d+\\.?\\d*([eE][-+]?\\d+)?|nan)");

  private static final int MAX_TUPLE_LENGTH = 400;

  /** Reads the rows of one form of table: wide, long or packed. */
  interface RowLayout {
    /** Reads a row. {@code frame} already has the row's time and names, but no people. */
    void row(RawFrame frame, List<String> cells);

    default void finish() {}
  }

  final ColumnRoles columns;
  final RawRecording recording;
  final Consumer<RawFrame> out;
  private final boolean decimalComma;
  private final RowLayout rowLayout;
  private final int frameColumn;
  private final int timeColumn;
  private final int performerColumn;
  private final int cameraColumn;
  private final int clipColumn;
  private final int trackColumn;

  /** The column that tells the people of one frame apart, or -1. */
  final int personColumn;

  private final int[] metadataColumns;

  public TableParser(
      ColumnRoles columns, boolean decimalComma, RawRecording recording, Consumer<RawFrame> out) {
    this.columns = columns;
    this.decimalComma = decimalComma;
    this.recording = recording;
    this.out = out;
    frameColumn = columns.frameColumn();
    timeColumn = columns.first(FieldName.Meaning.TIME);
    performerColumn = columns.first(FieldName.Meaning.PERFORMER);
    cameraColumn = columns.first(FieldName.Meaning.CAMERA);
    clipColumn = columns.first(FieldName.Meaning.CLIP);
    trackColumn = columns.first(FieldName.Meaning.TRACK);
    personColumn = Math.max(columns.first(FieldName.Meaning.PERSON), trackColumn);
    metadataColumns =
        Stream.of(FieldName.Meaning.FPS, FieldName.Meaning.WIDTH, FieldName.Meaning.HEIGHT)
            .flatMapToInt(columns::all)
            .toArray();
    if (timeColumn >= 0) {
      recording.header().setTimeField(columns.fieldNames.get(timeColumn));
    }
    rowLayout =
        columns.isWide()
            ? new WideRows(this)
            : columns.isLong() ? new LongRows(this) : new PackedRows(this);
  }

  /** Reads a row. One that cannot be used is rejected, with its {@code original} bytes. */
  public void row(List<String> cells, String location, Supplier<byte[]> original) {
    RawFrame frame = new RawFrame(location);
    try {
      readMetadata(frame, cells);
      rowLayout.row(frame, cells);
    } catch (BadRow e) {
      recording.reject(location, "" + e.getMessage(), original.get());
      // If the frames' times come from counting rows, a bad row must still count.
      if (columns.isWide() && !columns.hasFrameOrTime()) {
        out.accept(frame);
      }
    }
  }

  public void finish() {
    rowLayout.finish();
  }

  /** An error in one row, after which reading continues. */
  static final class BadRow extends RuntimeException {
    private static final long serialVersionUID = 1;

    BadRow(String cause) {
      super(cause, null, false, false);
    }
  }

  static String cell(List<String> cells, int column) {
    return column >= 0 && column < cells.size() ? cells.get(column) : "";
  }

  /**
   * The number in a cell, or NaN for a missing value.
   *
   * @throws BadRow if the cell holds other text
   */
  double number(List<String> cells, int column) {
    String cell = cell(cells, column);
    double value = CellParser.number(cell, decimalComma);
    if (Double.isNaN(value) && !CellParser.isMissing(cell)) {
      throw badCell("number", cells, column);
    }
    return value;
  }

  String trackId(List<String> cells) {
    return EmbeddedNames.clean(cell(cells, trackColumn));
  }

  /** The numbers of a cell that holds a whole point. The array is empty for any other cell. */
  static float[] tuple(String cell) {
    boolean opens =
        !cell.isEmpty() && ("([{".indexOf(cell.charAt(0)) >= 0 || cell.startsWith("x:"));
    if (!opens || cell.length() > MAX_TUPLE_LENGTH) {
      return Frame.ABSENT;
    }
    return JsonTree.flattened(
        NUMBER_IN_TEXT.matcher(cell).results().map(MatchResult::group).toList());
  }

  private void readMetadata(RawFrame frame, List<String> cells) {
    int width = columns.names.size();
    if (cells.size() > width && cells.stream().skip(width).anyMatch(cell -> !cell.isEmpty())) {
      throw new BadRow(
          "the row has " + cells.size() + " cells, and the table has " + width + " columns");
    }
    frame.setPerformer(EmbeddedNames.clean(cell(cells, performerColumn)));
    frame.setCamera(EmbeddedNames.clean(cell(cells, cameraColumn)));
    frame.setSinglePerson(personColumn >= 0);
    frame.setClip(EmbeddedNames.clipName(cell(cells, clipColumn)));
    String number = cell(cells, frameColumn);
    frame.setNumber(CellParser.number(number, decimalComma));
    if (Double.isNaN(frame.number()) && !CellParser.isMissing(number)) {
      frame.setNumber(CellParser.numberOrLastDigits(number));
      if (Double.isNaN(frame.number())) {
        throw badCell("frame number", cells, frameColumn);
      }
    }
    String timeCell = cell(cells, timeColumn);
    frame.setTime(
        timeCell.isEmpty()
            ? Double.NaN
            : recording.header().time(timeCell, CellParser.number(timeCell, decimalComma)));
    if (Double.isNaN(frame.time()) && frameColumn < 0 && !CellParser.isMissing(timeCell)) {
      throw badCell("time", cells, timeColumn);
    }
    for (int column : metadataColumns) {
      recording
          .header()
          .offer(
              columns.fieldNames.get(column), CellParser.number(cell(cells, column), decimalComma));
    }
  }

  BadRow badCell(String what, List<String> cells, int column) {
    return new BadRow(
        "%s in column %s is not a %s"
            .formatted(
                MessageText.quoted(cell(cells, column)),
                MessageText.quoted(columns.names.get(column)),
                what));
  }
}
