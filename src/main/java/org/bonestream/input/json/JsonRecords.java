package org.bonestream.input.json;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawRecording;
import org.bonestream.input.table.ColumnRoles;
import org.bonestream.input.table.TableFile;
import org.bonestream.input.table.TableParser;
import org.jspecify.annotations.Nullable;

/**
 * Reads the rows of a table that were saved as JSON objects, as pandas does with {@code
 * orient="records"}.
 */
final class JsonRecords {
  private final RawRecording recording;
  private List<String> names = List.of();
  private Set<?> nonTableFields = Set.of();
  private @Nullable TableParser table;

  JsonRecords(RawRecording recording) {
    this.recording = recording;
  }

  /** Returns whether the value was such a row. Its frames go to {@code out}, perhaps later. */
  boolean accept(Object value, String location, Consumer<RawFrame> out) {
    if (!(value instanceof Map<?, ?> row)
        || row.size() > TableFile.MAX_COLUMNS
        || !row.values().stream().allMatch(JsonTree::isScalar)) {
      return false;
    }
    if (row.keySet().equals(nonTableFields)) {
      return false;
    }
    if (table == null || !new HashSet<Object>(names).containsAll(row.keySet())) {
      List<String> given = row.keySet().stream().map(Object::toString).toList();
      ColumnRoles columns = new ColumnRoles(given, List.of());
      // Without a frame's number or time, these are the points of one frame.
      if (!columns.isWide() && !(columns.isLong() && columns.hasFrameOrTime())) {
        nonTableFields = row.keySet();
        return false;
      }
      finish();
      names = given;
      table = new TableParser(columns, false, recording, out);
    }
    List<String> cells = new ArrayList<>();
    for (String name : names) {
      Object cell = row.get(name);
      String text = cell == null || cell.equals(JsonTree.NULL) ? "" : cell.toString();
      cells.add(cell instanceof Double && text.endsWith(".0") ? JsonTree.text(cell) : text);
    }
    table.row(cells, location, () -> new byte[0]);
    return true;
  }

  void finish() {
    if (table != null) {
      table.finish();
    }
  }
}
