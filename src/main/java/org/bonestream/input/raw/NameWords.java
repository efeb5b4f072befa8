package org.bonestream.input.raw;

import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * Splits a name into lower-case words, whatever its style: {@code poseWorld_X12} gives pose, world,
 * x and 12.
 */
public final class NameWords {
  private static final Pattern WORD =
      Pattern.compile("[23][dD](?!\\p{Ll})|\\d+|\\p{Lu}+(?!\\p{Ll})|\\p{Lu}?\\p{Ll}+|\\p{L}+");

  /** Only this many characters of a name are read. No meaningful name is longer. */
  private static final int MAX_LENGTH = 120;

  private NameWords() {}

  public static List<String> of(String name) {
    return WORD.matcher(name.substring(0, Math.min(name.length(), MAX_LENGTH)))
        .results()
        .map(word -> word.group().toLowerCase(Locale.ROOT))
        .toList();
  }

  /** The value of a short run of digits, or -1. */
  public static int number(String word) {
    boolean digits = word.chars().allMatch(c -> c >= '0' && c <= '9');
    return digits && !word.isEmpty() && word.length() < 10 ? Integer.parseInt(word) : -1;
  }
}
