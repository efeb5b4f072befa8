package org.bonestream.export.table;

import java.io.IOException;
import java.io.OutputStream;
import java.util.regex.Pattern;
import org.bonestream.export.text.TextBuffer;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;

/**
 * Writes a take as CSV in UTF-8, with a header and line feeds. Every text value is quoted as in RFC
 * 4180.
 */
public final class CsvTable {
  private static final int SECOND_DECIMALS = 6;

  /**
   * Matches the start of a text that a spreadsheet would run as a formula, even in quotes. Some
   * also accept the full-width signs. Such a text gets a leading apostrophe, against CSV injection.
   */
  private static final Pattern FORMULA =
      Pattern.compile("[\\s\\p{Z}]*[=+\\-@\uFF1D\uFF0B\uFF0D\uFF20]|[\\t\\r\\n]");

  private CsvTable() {}

  /** Leaves the stream open. */
  public static void write(Motion motion, OutputStream out) throws IOException {
    TextBuffer text = new TextBuffer();
    text.put(String.join(",", TableSchema.ALL.stream().map(TableSchema.Column::name).toList()))
        .put('\n');
    long frame = 0;
    for (Pose pose : motion.poses()) {
      TableSchema.fill(motion, frame++, pose, new CsvLine(text));
      text.put('\n').drainIfLarge(out);
    }
    text.drain(out);
  }

  private static final class CsvLine implements RowWriter {
    private final TextBuffer text;
    private boolean started;

    CsvLine(TextBuffer text) {
      this.text = text;
    }

    @Override
    public void text(String value) {
      nextCell().put(FORMULA.matcher(value).lookingAt() ? "\"'" : "\"");
      text.put(value.replace("\"", "\"\"")).put('"');
    }

    @Override
    public void integer(long value) {
      nextCell().put(Long.toString(value));
    }

    @Override
    public void seconds(double value) {
      nextCell().number(value, SECOND_DECIMALS);
    }

    @Override
    public void real(float value, int decimals) {
      nextCell().number(value, decimals);
    }

    @Override
    public void bool(boolean value) {
      nextCell().put(Boolean.toString(value));
    }

    private TextBuffer nextCell() {
      if (started) {
        text.put(',');
      }
      started = true;
      return text;
    }
  }
}
