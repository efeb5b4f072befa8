package org.bonestream.input;

import java.io.Serializable;
import java.util.Locale;
import org.bonestream.capture.Layout;

/**
 * What files cannot tell about themselves, and overrides for what they can.
 *
 * @param fps frames a second, 0.01 to 1000: the rate of input that has no timestamps, and the rate
 *     to which other input is resampled; 0 to keep the input's own
 * @param layout the order of the points in files that are not messages, such as {@code body25b} or
 *     {@code h36m17}; empty to work it out
 */
public record InputSettings(double fps, String layout) implements Serializable {
  public static final InputSettings DEFAULTS = new InputSettings(0, "");

  static final double SLOWEST_FPS = 0.01;
  static final double FASTEST_FPS = 1000;

  public InputSettings {
    if (fps != 0 && !(fps >= SLOWEST_FPS && fps <= FASTEST_FPS)) {
      throw new IllegalArgumentException("fps must be between 0.01 and 1000, not " + fps);
    }
    String given = layout;
    layout = given.replaceAll("[-_ ]", "").toLowerCase(Locale.ROOT);
    if (!layout.isEmpty() && Layout.named(layout).isEmpty()) {
      throw new IllegalArgumentException(
          "layout must be one of " + String.join(", ", Layout.labels()) + ", not '" + given + "'");
    }
  }
}
