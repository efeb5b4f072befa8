package org.bonestream.input.table;

import java.util.List;
import java.util.regex.Pattern;
import org.bonestream.input.raw.FieldName;
import org.jspecify.annotations.Nullable;

/** The columns of a long table that say which list a row is from: world or image, body or hand. */
final class RowKinds {
  private static final Pattern NON_BODY = Pattern.compile("(hand|face)s?(left|right|landmarks?)?$");
  private static final Pattern LIST =
      Pattern.compile("world|image|screen|norm|pixel|[23]d|pose|body");

  private final int[] columns;
  private final FieldName.Cache fieldNames;

  RowKinds(ColumnRoles table, FieldName.Cache fieldNames) {
    columns = table.all(FieldName.Meaning.LIST).toArray();
    this.fieldNames = fieldNames;
  }

  /** The prefix for the names of the row's lists, or null for a row of a hand or a face. */
  @Nullable String prefix(List<String> cells) {
    StringBuilder prefix = new StringBuilder();
    for (int column : columns) {
      String normalized = fieldNames.of(TableParser.cell(cells, column)).normalized();
      if (NON_BODY.matcher(normalized).find()) {
        return null;
      }
      // A column called "type" may as well hold a label such as "squat".
      if (LIST.matcher(normalized).find()) {
        prefix.append(normalized).append(' ');
      }
    }
    return prefix.toString();
  }
}
