package org.bonestream.export.overlay;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.joml.Vector2d;

/** Capitals and digits drawn as lines, so that captions need no font on the machine. */
final class StrokeFont {
  /**
   * Each glyph is its character and its polylines. A point is two digits, x from 0 to 4 and y from
   * 0 at the top to 6.
   */
  private static final Map<Character, List<String>> GLYPHS =
      Stream.of(
              """
              A 062046 1434, B 06003041423303 3344453606, C 4130100105163645, D 00304145360600,
              E 40000646 0333, F 400006 0333, G 41301001051636454323, H 0006 4046 0343,
              I 1030 2026 1636, J 4045361605, K 0006 4003 1246, L 000646, M 0600234046, N 06004640,
              O 103041453616050110, P 06003041423303, Q 103041453616050110 2446,
              R 06003041423303 2346, S 413010010213334445361605, T 0040 2026, U 000516364540,
              V 002640, W 0016223640, X 0046 4006, Y 002340 2326, Z 00400646,
              0 103041453616050110, 1 112026 1636, 2 01103041420646, 3 01103041423323 334445361605,
              4 36300444, 5 400002324345361605, 6 30100105163645443303, 7 004016,
              8 13020110304142331304051636454433, 9 16364541301001021343, . 2626, : 2222 2525,
              - 1333, _ 0646, < 410345, ? 01103041422324 2626"""
                  .split(",\\s*", -1))
          .map(glyph -> List.of(glyph.split(" ", -1)))
          .collect(
              Collectors.toMap(
                  parts -> parts.get(0).charAt(0), parts -> parts.subList(1, parts.size())));

  private static final double ROWS = 6;
  private static final double ADVANCE = 6;

  private StrokeFont() {}

  /** In pixels, for capitals of this height. */
  static double width(String text, double height) {
    return (ADVANCE * text.length() - 2) * height / ROWS;
  }

  /** A character that the font lacks becomes a question mark. */
  static void draw(
      RgbCanvas canvas, String text, double left, double top, double height, int color) {
    double unit = height / ROWS;
    for (int i = 0; i < text.length(); i++) {
      char character = Character.toUpperCase(text.charAt(i));
      List<String> glyph = GLYPHS.getOrDefault(character, Objects.requireNonNull(GLYPHS.get('?')));
      Vector2d corner = new Vector2d(left + i * ADVANCE * unit, top);
      for (String points : character == ' ' ? List.<String>of() : glyph) {
        for (int at = 2; at < points.length(); at += 2) {
          canvas.line(
              point(points, at - 2).mul(unit).add(corner),
              point(points, at).mul(unit).add(corner),
              0.45 * unit,
              color,
              1);
        }
      }
    }
  }

  private static Vector2d point(String points, int at) {
    return new Vector2d(points.charAt(at) - '0', points.charAt(at + 1) - '0');
  }
}
