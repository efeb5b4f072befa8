package org.bonestream.testing;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Mutates valid input at random, for fuzz tests. */
public final class Fuzzer {
  private static final List<String> TOKENS =
      List.of(
          "[",
          "]",
          "{",
          "}",
          ",",
          ":",
          "\"",
          "\n",
          ";",
          " ",
          "-",
          "null",
          "NaN",
          "true",
          "1e999",
          "1e38",
          "-1",
          "0",
          "99999999999999999999",
          "[]",
          "{}",
          "[[]]",
          "\"\"",
          "\"x\"",
          "\\ud800",
          "\0",
          "frame",
          "time",
          "x",
          "nose_x",
          "32",
          "599");

  private static final Pattern VALUE = Pattern.compile("[-\\w.]+|\\[[^\\[\\]]*]");

  private Fuzzer() {}

  /** Returns a copy with one to four mutations, half of them near the start, where headers are. */
  public static byte[] mutate(byte[] valid, Random random) {
    StringBuilder text = new StringBuilder(new String(valid, StandardCharsets.ISO_8859_1));
    for (int mutations = 1 + random.nextInt(4); mutations > 0 && !text.isEmpty(); mutations--) {
      int at = random.nextInt(random.nextBoolean() ? Math.min(text.length(), 150) : text.length());
      int end = Math.min(text.length(), at + 1 + random.nextInt(1 << random.nextInt(12)));
      String token = TOKENS.get(random.nextInt(TOKENS.size()));
      Matcher value = VALUE.matcher(text);
      switch (random.nextInt(10)) {
        case 0 -> text.setCharAt(at, (char) random.nextInt(256));
        case 1 -> text.delete(at, end);
        case 2 -> text.insert(at, text.substring(at, end));
        case 3 -> text.insert(at, token);
        case 4 -> text.setLength(at);
        default -> {
          if (value.find(at)) {
            text.replace(value.start(), value.end(), token);
          }
        }
      }
    }
    return text.toString().getBytes(StandardCharsets.ISO_8859_1);
  }
}
