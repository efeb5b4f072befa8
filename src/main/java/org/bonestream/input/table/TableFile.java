package org.bonestream.input.table;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.bonestream.common.BadInputException;
import org.bonestream.common.text.TextFiles;
import org.bonestream.input.raw.InputFiles;
import org.bonestream.input.raw.LineReader;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawRecording;
import org.bonestream.message.FrameParser;
import org.jspecify.annotations.Nullable;

/** Reads a table of landmarks from CSV or other delimited text. */
public final class TableFile {
  /** A quoted cell may go on over this many lines, as the text form of a protobuf does. */
  private static final int MAX_LINES_PER_ROW = 400;

  public static final int MAX_COLUMNS = 5000;
  private static final int MAX_SAMPLE_CHARS = 4 << 20;

  /**
   * Matches a line that is not data: a comment, a Markdown code fence, or a spreadsheet's row of
   * totals.
   */
  private static final Pattern NO_DATA =
      Pattern.compile("(?i)#(?!n/a)|```|\"?(totals?|sum|mean|average)\"?[,;\t]");

  private record TableLine(long number, String text, boolean tooLong) {}

  private final Path file;
  private final LineReader lines;
  private final RawRecording recording;
  private final Deque<TableLine> lookahead = new ArrayDeque<>();

  private TableFile(Path file, LineReader lines, RawRecording recording) {
    this.file = file;
    this.lines = lines;
    this.recording = recording;
  }

  public static void read(Path file, RawRecording recording, Consumer<RawFrame> out)
      throws IOException {
    try (LineReader lines =
        new LineReader(TextFiles.asciiCompatible(file), FrameParser.MAX_BYTES)) {
      new TableFile(file, lines, recording).read(out);
    }
  }

  private void read(Consumer<RawFrame> out) throws IOException {
    List<TableLine> first = sample(this::nextLine);
    CsvDialect dialect = CsvDialect.of(first.stream().map(TableLine::text).toList());
    lookahead.addAll(first);
    first = sample(() -> nextRow(dialect));
    List<List<String>> cells = first.stream().map(line -> dialect.split(line.text())).toList();
    for (int i = 0; i < first.size(); i++) {
      if (cells.get(i).size() > MAX_COLUMNS || (first.get(i).tooLong() && i == 0)) {
        String cause =
            i == 0 && first.get(0).tooLong()
                ? LineReader.TOO_LONG
                : "over the limit of " + MAX_COLUMNS + " columns";
        throw new BadInputException(file + ":" + first.get(i).number() + ": " + cause);
      }
    }
    TableSniffer sniffer = new TableSniffer(cells);
    ColumnRoles columns = sniffer.columns(recording);
    if (columns == null) {
      if (InputFiles.extension(file).endsWith("sv") && !sniffer.isOtherTable()) {
        throw recording.nothingFound();
      }
      return;
    }
    recording.expectBodies();
    TableParser table = new TableParser(columns, sniffer.hasDecimalCommas(), recording, out);
    // A script that appends to its file writes the header again each time.
    String header = sniffer.firstRow() > 0 ? first.get(sniffer.firstRow() - 1).text() : "";
    Iterator<TableLine> sampled =
        first.subList(sniffer.firstRow() + (sniffer.hasUnits() ? 1 : 0), first.size()).iterator();
    for (TableLine line; (line = sampled.hasNext() ? sampled.next() : nextRow(dialect)) != null; ) {
      String text = line.text();
      Supplier<byte[]> original = () -> text.getBytes(StandardCharsets.UTF_8);
      if (line.tooLong()) {
        recording.reject(file + ":" + line.number(), LineReader.TOO_LONG, original.get());
      } else if (!text.equals(header) && !NO_DATA.matcher(text).lookingAt()) {
        table.row(dialect.split(text), file + ":" + line.number(), original);
      }
    }
    table.finish();
  }

  private interface LineSource {
    @Nullable TableLine next() throws IOException;
  }

  private static List<TableLine> sample(LineSource source) throws IOException {
    List<TableLine> first = new ArrayList<>();
    int chars = 0;
    for (TableLine line;
        first.size() < TableSniffer.SAMPLE_LINES
            && chars < MAX_SAMPLE_CHARS
            && (line = source.next()) != null; ) {
      first.add(line);
      chars += line.text().length();
    }
    return first;
  }

  /** The next line, with those that its last quoted cell runs on into. */
  private @Nullable TableLine nextRow(CsvDialect dialect) throws IOException {
    TableLine line = nextLine();
    if (line == null || !dialect.endsInsideQuotes(line.text())) {
      return line;
    }
    List<TableLine> more = new ArrayList<>();
    String text = line.text();
    for (TableLine next;
        more.size() < MAX_LINES_PER_ROW
            && text.length() < 1 << 16
            && (next = nextLine()) != null; ) {
      more.add(next);
      text = text + " " + next.text();
      if (!dialect.endsInsideQuotes(text)) {
        return new TableLine(line.number(), text, false);
      }
    }
    // The quote was a stray one.
    Collections.reverse(more);
    more.forEach(lookahead::addFirst);
    return line;
  }

  /** The next line that is not blank. */
  private @Nullable TableLine nextLine() throws IOException {
    while (lookahead.isEmpty() && lines.advance()) {
      if (!lines.isBlank()) {
        return new TableLine(lines.number(), lines.text(), lines.isTooLong());
      }
    }
    return lookahead.poll();
  }
}
