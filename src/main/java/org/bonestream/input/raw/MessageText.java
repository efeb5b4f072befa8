package org.bonestream.input.raw;

import java.util.Locale;

/** Formats names and numbers for the notes and errors that the user reads. */
public final class MessageText {
  private MessageText() {}

  /** Puts the user's text in quotes, shortened and on one line. */
  public static String quoted(String text) {
    String start = text.length() > 40 ? text.substring(0, 40) + "..." : text;
    return "'" + start.replaceAll("[\\p{Cntrl}\\p{Zl}\\p{Zp}\\x{80}-\\x{9f}]", " ") + "'";
  }

  /** Formats a number with at most two decimals. */
  public static String rounded(double value) {
    return String.format(Locale.ROOT, "%.2f", value).replaceAll("\\.?0+$", "");
  }

  /** A count with its noun, as in "1 file" and "2 files". */
  public static String count(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }
}
