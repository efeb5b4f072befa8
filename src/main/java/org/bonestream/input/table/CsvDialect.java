package org.bonestream.input.table;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * How a table's lines are split into cells. Quoting follows RFC 4180, with any of several
 * separators.
 *
 * @param separator a space stands for any run of spaces
 */
record CsvDialect(char separator) {
  private static final List<Character> SEPARATORS = List.of('\t', ';', '|', ',', ' ');

  /**
   * Matches a line that starts with three numbers that spaces separate, with or without decimal
   * commas.
   */
  private static final Pattern SPACED = Pattern.compile("\\s*(-?\\d++(,\\d++)?+\\s++){3}");

  /** Detects the dialect: the first separator that splits most of these lines. */
  static CsvDialect of(List<String> lines) {
    for (char separator : SEPARATORS) {
      // Decimal commas and spaces occur inside cells, so the others go first.
      CsvDialect dialect = new CsvDialect(separator);
      // Where quoted cells run over several lines, only the header shows the separator.
      if (lines.size() > 1
          && dialect.split(lines.get(0)).size() > 5
          && dialect.endsInsideQuotes(lines.get(1))) {
        return dialect;
      }
      if (2 * lines.stream().filter(dialect::splits).count() > lines.size()) {
        return dialect;
      }
    }
    return new CsvDialect(',');
  }

  private boolean splits(String line) {
    if (line.indexOf(separator) < 0) {
      return false;
    }
    // "0,5 0,25" has decimal commas, and is split at its spaces.
    boolean decimalCommas = separator == ',' && SPACED.matcher(line).lookingAt();
    return !decimalCommas && (line.indexOf('"') < 0 || split(line).size() > 1);
  }

  /** The cells without their quotes, and without the spaces around them. */
  List<String> split(String line) {
    List<String> cells = new ArrayList<>();
    String text = separator == ' ' ? trimmed(line) : line;
    int at = 0;
    while (at <= text.length()) {
      while (at < text.length() && text.charAt(at) == ' ') {
        at++;
      }
      int close = at < text.length() && text.charAt(at) == '"' ? closingQuote(text, at) : -1;
      int end = text.indexOf(separator, Math.max(at, close));
      end = end < 0 ? text.length() : end;
      cells.add(
          trimmed(
              close < 0
                  ? text.substring(at, end)
                  : text.substring(at + 1, close).replace("\"\"", "\"")));
      at = end + 1;
    }
    return cells;
  }

  /** Whether the line ends inside a quoted cell, which then goes on in the next. */
  boolean endsInsideQuotes(String line) {
    for (int at = line.indexOf('"'); at >= 0; at = line.indexOf('"', at + 1)) {
      if (at == 0 || line.charAt(at - 1) == separator) {
        at = closingQuote(line, at);
        if (at < 0) {
          return true;
        }
      }
    }
    return false;
  }

  private static int closingQuote(String text, int opening) {
    int at = text.indexOf('"', opening + 1);
    while (at >= 0 && text.startsWith("\"\"", at)) {
      at = text.indexOf('"', at + 2);
    }
    return at;
  }

  private static String trimmed(String cell) {
    int start = 0;
    int end = cell.length();
    while (start < end && isBlank(cell.charAt(start))) {
      start++;
    }
    while (start < end && isBlank(cell.charAt(end - 1))) {
      end--;
    }
    return cell.substring(start, end);
  }

  private static boolean isBlank(char c) {
    return c <= ' ' || c == '\u00a0' || c == '\u200b' || c == '\ufeff';
  }
}
