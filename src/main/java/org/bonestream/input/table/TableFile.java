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
import org.bonestream.input.FileKind;
import org.bonestream.input.raw.LineReader;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawRecording;
import org.bonestream.message.FrameParser;
import org.jspecify.annotations.Nullable;

/** Reads a table of landmarks from text, with any separator. */
public final class TableFile {
  /** A quoted cell may go on over this many lines, as the text form of a protobuf does. */
  private static final int MOST_LINES_IN_ROW = 400;

  public static final int MOST_COLUMNS = 5000;
  private static final int MOST_START_CHARS = 4 << 20;

  /** A comment, a fence from a chat or a wiki, or the sums that a spreadsheet puts below. */
  private static final Pattern NO_DATA =
      Pattern.compile("(?i)#(?!n/a)|```|\"?(totals?|sum|mean|average)\"?[,;\t]");

  private record TableLine(long number, String text, boolean tooLong) {}

  private final Path file;
  private final LineReader lines;
  private final RawRecording dump;
  private final Deque<TableLine> ahead = new ArrayDeque<>();

  private TableFile(Path file, LineReader lines, RawRecording dump) {
    this.file = file;
    this.lines = lines;
    this.dump = dump;
  }

  public static void read(Path file, RawRecording dump, Consumer<RawFrame> out) throws IOException {
    try (LineReader lines =
        new LineReader(TextFiles.asciiCompatible(file), FrameParser.MAX_BYTES)) {
      new TableFile(file, lines, dump).read(out);
    }
  }

  private void read(Consumer<RawFrame> out) throws IOException {
    List<TableLine> first = start(this::line);
    CsvDialect dialect = CsvDialect.of(first.stream().map(TableLine::text).toList());
    ahead.addAll(first);
    first = start(() -> row(dialect));
    List<List<String>> cells = first.stream().map(line -> dialect.split(line.text())).toList();
    for (int i = 0; i < first.size(); i++) {
      if (cells.get(i).size() > MOST_COLUMNS || (first.get(i).tooLong() && i == 0)) {
        String cause =
            i == 0 && first.get(0).tooLong()
                ? LineReader.TOO_LONG
                : "over the limit of " + MOST_COLUMNS + " columns";
        throw new BadInputException(file + ":" + first.get(i).number() + ": " + cause);
      }
    }
    TableSniffer start = new TableSniffer(cells);
    ColumnRoles columns = start.columns(dump);
    if (columns == null) {
      if (FileKind.extension(file).endsWith("sv") && !start.isOtherTable()) {
        throw dump.nothingFound();
      }
      return;
    }
    dump.expectBodies();
    TableParser table = new TableParser(columns, start.hasDecimalCommas(), dump, out);
    // A script that appends to its file writes the header again each time.
    String header = start.firstRow() > 0 ? first.get(start.firstRow() - 1).text() : "";
    Iterator<TableLine> held =
        first.subList(start.firstRow() + (start.hasUnits() ? 1 : 0), first.size()).iterator();
    for (TableLine line; (line = held.hasNext() ? held.next() : row(dialect)) != null; ) {
      String text = line.text();
      Supplier<byte[]> original = () -> text.getBytes(StandardCharsets.UTF_8);
      if (line.tooLong()) {
        dump.reject(file + ":" + line.number(), LineReader.TOO_LONG, original.get());
      } else if (!text.equals(header) && !NO_DATA.matcher(text).lookingAt()) {
        table.row(dialect.split(text), file + ":" + line.number(), original);
      }
    }
    table.finish();
  }

  private interface LineSource {
    @Nullable TableLine next() throws IOException;
  }

  private static List<TableLine> start(LineSource source) throws IOException {
    List<TableLine> first = new ArrayList<>();
    int chars = 0;
    for (TableLine line;
        first.size() < TableSniffer.LINES
            && chars < MOST_START_CHARS
            && (line = source.next()) != null; ) {
      first.add(line);
      chars += line.text().length();
    }
    return first;
  }

  /** The next line, with those that its last quoted cell runs on into. */
  private @Nullable TableLine row(CsvDialect dialect) throws IOException {
    TableLine line = line();
    if (line == null || !dialect.isUnfinished(line.text())) {
      return line;
    }
    List<TableLine> more = new ArrayList<>();
    String text = line.text();
    for (TableLine next;
        more.size() < MOST_LINES_IN_ROW && text.length() < 1 << 16 && (next = line()) != null; ) {
      more.add(next);
      text = text + " " + next.text();
      if (!dialect.isUnfinished(text)) {
        return new TableLine(line.number(), text, false);
      }
    }
    // The quote was a stray one.
    Collections.reverse(more);
    more.forEach(ahead::addFirst);
    return line;
  }

  /** The next line that is not blank. */
  private @Nullable TableLine line() throws IOException {
    while (ahead.isEmpty() && lines.advance()) {
      if (!lines.isBlank()) {
        return new TableLine(lines.number(), lines.text(), lines.isTooLong());
      }
    }
    return ahead.poll();
  }
}
