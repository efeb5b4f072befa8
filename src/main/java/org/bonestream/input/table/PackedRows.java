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

/** Reads a table in which one cell holds a frame's whole list of points, as Python prints it. */
final class PackedRows implements TableParser.RowLayout {
  private static final int MIN_LIST_LENGTH = 120;

  private final TableParser table;
  private final JsonFrame frameReader;

  PackedRows(TableParser table) {
    this.table = table;
    frameReader = new JsonFrame(table.recording);
  }

  static boolean isList(String cell) {
    return cell.length() >= MIN_LIST_LENGTH && (cell.startsWith("[") || cell.startsWith("{"));
  }

  @Override
  public void row(RawFrame frame, List<String> cells) {
    Map<String, Object> lists = new LinkedHashMap<>();
    for (int column : table.columns.packed) {
      String cell = TableParser.cell(cells, column);
      if (!CellParser.isMissing(cell)) {
        lists.put(table.columns.names.get(column), parse(cell, cells, column));
      }
    }
    try {
      frameReader.read(lists, "", frame.location()).people().forEach(frame::addPerson);
    } catch (BadInputException e) {
      throw new TableParser.BadRow("" + e.getMessage());
    }
    if (!cells.stream().allMatch(String::isEmpty)) {
      table.out.accept(frame);
    }
  }

  private Object parse(String python, List<String> cells, int column) {
    String text =
        python.replace('(', '[').replace(')', ']').replace("None", "null").replace("nan", "NaN");
    try (JsonParser json = JsonTree.FACTORY.createParser(text)) {
      return json.nextToken() == null ? JsonTree.NULL : JsonTree.read(json);
    } catch (IOException e) {
      throw table.badCell("list of points", cells, column);
    }
  }
}
