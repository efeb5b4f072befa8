package org.bonestream.export.table;

import java.io.IOException;
import java.io.OutputStream;
import java.util.regex.Pattern;
import org.bonestream.export.TextBuffer;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;

/** Writes a take as CSV in UTF-8, with a header and with every text in quotes. */
public final class CsvTable {
  private static final int SECOND_DECIMALS = 6;

  /** What a spreadsheet would run, quotes or not; some also take the full-width signs. */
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
    private boolean begun;

    CsvLine(TextBuffer text) {
      this.text = text;
    }

    @Override
    public void text(String value) {
      next().put(FORMULA.matcher(value).lookingAt() ? "\"'" : "\"");
      text.put(value.replace("\"", "\"\"")).put('"');
    }

    @Override
    public void whole(long value) {
      next().put(Long.toString(value));
    }

    @Override
    public void seconds(double value) {
      next().number(value, SECOND_DECIMALS);
    }

    @Override
    public void measure(float value, int decimals) {
      next().number(value, decimals);
    }

    @Override
    public void flag(boolean value) {
      next().put(Boolean.toString(value));
    }

    private TextBuffer next() {
      if (begun) {
        text.put(',');
      }
      begun = true;
      return text;
    }
  }
}
