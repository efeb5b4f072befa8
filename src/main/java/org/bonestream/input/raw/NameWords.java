package org.bonestream.input.raw;

import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** Names as scripts spell them, as words: {@code poseWorld_X12} is pose, world, x, 12. */
public final class NameWords {
  private static final Pattern WORD =
      Pattern.compile("[23][dD](?!\\p{Ll})|\\d+|\\p{Lu}+(?!\\p{Ll})|\\p{Lu}?\\p{Ll}+|\\p{L}+");

  /** No name that means something is longer. */
  private static final int LONGEST = 120;

  private NameWords() {}

  public static List<String> of(String name) {
    return WORD.matcher(name.substring(0, Math.min(name.length(), LONGEST)))
        .results()
        .map(word -> word.group().toLowerCase(Locale.ROOT))
        .toList();
  }

  /** The value of a short run of digits, or -1. */
  public static int number(String word) {
    boolean digits = word.chars().allMatch(c -> c >= '0' && c <= '9');
    return digits && !word.isEmpty() && word.length() < 10 ? Integer.parseInt(word) : -1;
  }

  /** A user's text in quotes, short and on one line, for a message. */
  public static String quoted(String text) {
    String start = text.length() > 40 ? text.substring(0, 40) + "..." : text;
    return "'" + start.replaceAll("[\\p{Cntrl}\\p{Zl}\\p{Zp}\\x{80}-\\x{9f}]", " ") + "'";
  }

  /** With at most two decimals. */
  public static String rounded(double value) {
    return String.format(Locale.ROOT, "%.2f", value).replaceAll("\\.?0+$", "");
  }

  public static String count(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }
}
