package org.bonestream.fusion.camera;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.BiPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Matches a recording's camera names to a calibration's, so that {@code cam_01}, {@code cam01_json}
 * and {@code Camera 1.mp4} are one camera. The rules are our own heuristic.
 */
final class CameraNames {
  private static final Pattern WORD = Pattern.compile("\\p{L}+|\\d+");
  private static final Pattern EXTENSION = Pattern.compile("\\.(mp4|avi|mov|mkv|jsonl?|csv)$");

  /** The tests for two names being one camera, from the strictest to the loosest. */
  private static final List<BiPredicate<String, String>> RULES =
      List.of(
          String::equals,
          (a, b) -> words(a).equals(words(b)),
          CameraNames::oneContainsOther,
          (a, b) -> !cameraNumber(a).isEmpty() && cameraNumber(a).equals(cameraNumber(b)));

  private CameraNames() {}

  /**
   * Applies ever looser rules until every wanted name has a camera of its own. Order alone is never
   * trusted, because a wrong guess would look like a bad calibration.
   *
   * @param nameLists the cameras' names, and then any other labels that they have, in the same
   *     order
   * @return each wanted name's index in those lists, or null if they cannot all be matched
   */
  static @Nullable List<Integer> match(List<String> wanted, List<List<String>> nameLists) {
    for (List<String> names : nameLists) {
      for (int rules = 1; rules <= RULES.size(); rules++) {
        List<Integer> indices = new ArrayList<>();
        for (String name : wanted) {
          indices.add(uniqueIndex(name, names, RULES.subList(0, rules)));
        }
        if (!indices.contains(-1) && indices.stream().distinct().count() == wanted.size()) {
          return indices;
        }
      }
    }
    return null;
  }

  /** The index of the only name that matches, under the first rule that leaves one; or -1. */
  private static int uniqueIndex(
      String name, List<String> names, List<BiPredicate<String, String>> rules) {
    for (BiPredicate<String, String> rule : rules) {
      List<String> matches = names.stream().filter(other -> rule.test(name, other)).toList();
      if (matches.size() == 1) {
        return names.indexOf(matches.get(0));
      }
    }
    return -1;
  }

  /** Whether one name is part of the other, as {@code left} is of {@code take3_left}. */
  private static boolean oneContainsOther(String a, String b) {
    List<String> first = words(a);
    List<String> second = words(b);
    List<String> shorter = first.size() < second.size() ? first : second;
    // A bare number could be any part of a date.
    return shorter.stream().anyMatch(word -> !isNumber(word))
        && Collections.indexOfSubList(first.size() < second.size() ? second : first, shorter) >= 0;
  }

  /** The number after the word "cam", or else the last number; empty if there is none. */
  private static String cameraNumber(String name) {
    List<String> words = words(name);
    String last = "";
    for (int i = 0; i < words.size(); i++) {
      if (isNumber(words.get(i))) {
        last = words.get(i);
        if (i > 0 && words.get(i - 1).equals("cam")) {
          break;
        }
      }
    }
    return last;
  }

  /** Splits a name into lower-case words and numbers, without leading zeros or an extension. */
  private static List<String> words(String name) {
    List<String> words = new ArrayList<>();
    Matcher matcher = WORD.matcher(EXTENSION.matcher(name.toLowerCase(Locale.ROOT)).replaceAll(""));
    while (matcher.find()) {
      String word = matcher.group().replaceFirst("^0+(?=\\d)", "").replaceFirst("^camera", "cam");
      if (word.length() == 4 && word.startsWith("cam")) {
        words.add("cam");
        words.add(word.substring(3));
      } else if (!word.equals("json")) {
        words.add(word);
      }
    }
    return words;
  }

  private static boolean isNumber(String word) {
    return Character.isDigit(word.charAt(0));
  }
}
