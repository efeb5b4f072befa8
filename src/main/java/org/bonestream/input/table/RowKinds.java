package org.bonestream.input.table;

import java.util.List;
import java.util.regex.Pattern;
import org.bonestream.input.raw.FieldName;
import org.jspecify.annotations.Nullable;

/** The columns of a long table that say which list a row is from: world or image, body or hand. */
final class RowKinds {
  private static final Pattern OTHER_PART =
      Pattern.compile("(hand|face)s?(left|right|landmarks?)?$");
  private static final Pattern LIST =
      Pattern.compile("world|image|screen|norm|pixel|[23]d|pose|body");

  private final int[] columns;
  private final FieldName.Cache keys;

  RowKinds(ColumnRoles table, FieldName.Cache keys) {
    columns = table.all(FieldName.Meaning.LIST).toArray();
    this.keys = keys;
  }

  /** What goes before the list's name; null for a row of a hand or a face. */
  @Nullable String prefix(List<String> cells) {
    StringBuilder prefix = new StringBuilder();
    for (int column : columns) {
      String plain = keys.of(TableParser.cell(cells, column)).plain();
      if (OTHER_PART.matcher(plain).find()) {
        return null;
      }
      // A column called "type" may as well hold a label such as "squat".
      if (LIST.matcher(plain).find()) {
        prefix.append(plain).append(' ');
      }
    }
    return prefix.toString();
  }
}
