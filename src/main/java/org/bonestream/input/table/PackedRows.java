package org.bonestream.input.table;

import com.fasterxml.jackson.core.JsonParser;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.bonestream.common.BadInputException;
import org.bonestream.input.json.JsonFrame;
import org.bonestream.input.json.JsonTree;
import org.bonestream.input.raw.CellParser;
import org.bonestream.input.raw.RawFrame;

/** The rows of a table in which one cell holds a frame's whole list, as Python prints it. */
final class PackedRows implements TableParser.RowLayout {
  private static final int SHORTEST_LIST = 120;

  private final TableParser table;
  private final JsonFrame frames;

  PackedRows(TableParser table) {
    this.table = table;
    frames = new JsonFrame(table.dump);
  }

  static boolean isList(String cell) {
    return cell.length() >= SHORTEST_LIST && (cell.startsWith("[") || cell.startsWith("{"));
  }

  @Override
  public void row(RawFrame head, List<String> cells) {
    Map<String, Object> lists = new LinkedHashMap<>();
    for (int column : table.columns.packed) {
      String cell = TableParser.cell(cells, column);
      if (!CellParser.isMissing(cell)) {
        lists.put(table.columns.names.get(column), parse(cell, cells, column));
      }
    }
    try {
      head.people.addAll(frames.read(lists, "", head.place).people);
    } catch (BadInputException e) {
      throw new TableParser.BadRow("" + e.getMessage());
    }
    if (!cells.stream().allMatch(String::isEmpty)) {
      table.out.accept(head);
    }
  }

  private Object parse(String python, List<String> cells, int column) {
    String text =
        python.replace('(', '[').replace(')', ']').replace("None", "null").replace("nan", "NaN");
    try (JsonParser json = JsonTree.FACTORY.createParser(text)) {
      return json.nextToken() == null ? JsonTree.NULL : JsonTree.read(json);
    } catch (IOException e) {
      throw table.notA("list of points", cells, column);
    }
  }
}
