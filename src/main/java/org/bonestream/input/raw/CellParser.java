package org.bonestream.input.raw;

import com.fasterxml.jackson.core.io.NumberInput;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Parses numbers and times as spreadsheets and scripts write them, with decimal commas, digit
 * grouping and marks for missing values.
 */
public final class CellParser {
  private static final int MAX_NUMBER_LENGTH = 64;
  private static final Pattern MISSING =
      Pattern.compile("(?i)|[-+]?(nan|inf|infinity)|na|n/a|#n/a|<na>|null|none|nil|-+|[–—?.]");
  private static final Pattern SPACES = Pattern.compile("[\\h'’]");
  private static final Pattern GROUPED_BY_COMMA =
      Pattern.compile("[-+]?[1-9]\\d{0,2}(,\\d{3})+(\\.\\d*)?");
  private static final Pattern GROUPED_BY_POINT =
      Pattern.compile("[-+]?[1-9]\\d{0,2}(\\.\\d{3})+(,\\d*)?");
  private static final Pattern CLOCK =
      Pattern.compile(
          "(?:(\\d{4})[-/](\\d\\d?)[-/](\\d\\d?)[T _]|[\\d./]{8,10} |\\d+ days? )?"
              + "(?:(\\d{1,3}):)?(\\d\\d?):(\\d\\d(?:[.,]\\d{1,9})?) ?(?:Z|UTC|[-+][\\d:]{2,5})?");

  private static final Pattern LAST_DIGITS = Pattern.compile("(\\d{1,15})\\D*$");

  private CellParser() {}

  /** The cell's value, or NaN if it is not a number. */
  public static double number(String cell, boolean decimalComma) {
    double plain = decimalComma && cell.indexOf('.') >= 0 ? Double.NaN : parsePlain(cell);
    if (!Double.isNaN(plain) || cell.isEmpty() || cell.length() > MAX_NUMBER_LENGTH) {
      return plain;
    }
    plain = decimalComma && cell.indexOf('.') < 0 ? parsePlain(cell.replace(',', '.')) : Double.NaN;
    if (!Double.isNaN(plain)) {
      return plain;
    }
    String text = SPACES.matcher(cell).replaceAll("").replace('−', '-');
    if ((decimalComma ? GROUPED_BY_POINT : GROUPED_BY_COMMA).matcher(text).matches()) {
      text = text.replace(decimalComma ? "." : ",", "");
    }
    return parsePlain(text.replace(',', '.'));
  }

  /** The cell's value, or else the last digits in a name such as {@code 12.jpg}, or else NaN. */
  public static double numberOrLastDigits(String cell) {
    double number = number(cell.strip(), false);
    if (!Double.isNaN(number)) {
      return number;
    }
    Matcher digits = LAST_DIGITS.matcher(EmbeddedNames.clean(cell));
    return digits.find() ? Double.parseDouble(digits.group(1)) : Double.NaN;
  }

  /** Whether the cell is empty, or one of the marks for a value that is not there. */
  public static boolean isMissing(String cell) {
    return cell.isEmpty() || MISSING.matcher(cell).matches();
  }

  /**
   * Converts a time such as {@code 01:02.5} or {@code 2024-05-01T10:20:30.25} to seconds. Returns
   * NaN for other text.
   */
  static double clockSeconds(String cell) {
    Matcher clock = CLOCK.matcher(cell);
    if (!clock.matches()) {
      return Double.NaN;
    }
    try {
      long days =
          clock.group(1) == null
              ? 0
              : LocalDate.of(intGroup(clock, 1), intGroup(clock, 2), intGroup(clock, 3))
                  .toEpochDay();
      double minutes = (days * 24.0 + intGroup(clock, 4)) * 60 + intGroup(clock, 5);
      return minutes * 60 + Double.parseDouble(clock.group(6).replace(',', '.'));
    } catch (DateTimeException e) {
      return Double.NaN;
    }
  }

  private static int intGroup(Matcher clock, int group) {
    return clock.group(group) == null ? 0 : Integer.parseInt(clock.group(group));
  }

  private static double parsePlain(String text) {
    if (text.length() > MAX_NUMBER_LENGTH) {
      return Double.NaN;
    }
    // An exception for each label of a table would be slow, so the characters are looked at first.
    boolean digit = false;
    for (int at = 0; at < text.length(); at++) {
      char c = text.charAt(at);
      if (c >= '0' && c <= '9') {
        digit = true;
      } else if (c != '.' && c != '-' && c != '+' && c != 'e' && c != 'E') {
        return Double.NaN;
      }
    }
    try {
      double value = digit ? NumberInput.parseDouble(text, true) : Double.NaN;
      return Double.isFinite(value) ? value : Double.NaN;
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }
}
