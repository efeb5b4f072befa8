package org.bonestream.input;

import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import org.bonestream.capture.Layout;
import org.bonestream.detect.DetectorSize;

/**
 * The user's settings for reading files. They supply what a file does not state, and override what
 * is inferred.
 *
 * @param fps frames per second, 0.01 to 1000: the rate of input that has no timestamps, and the
 *     rate to which other input is resampled; 0 to keep the input's own
 * @param layout the order of the points where a file names none, such as {@code body25b} or {@code
 *     h36m17}; empty to work it out
 * @param cameras {@code together} if the recordings side by side in a folder are views of one take,
 *     {@code apart} if each is its own; empty to go by their names
 * @param detector the model that finds landmarks in videos
 * @param models the tarball or folder of the detector's models; empty to fetch and cache them
 */
public record InputSettings(
    double fps, String layout, String cameras, DetectorSize detector, String models)
    implements Serializable {
  public static final InputSettings DEFAULTS = new InputSettings(0, "", "");

  public static final String TOGETHER = "together";
  public static final String APART = "apart";

  public static final double MIN_FPS = 0.01;
  public static final double MAX_FPS = 1000;

  public InputSettings {
    if (fps != 0 && !(fps >= MIN_FPS && fps <= MAX_FPS)) {
      throw new IllegalArgumentException("fps must be between 0.01 and 1000, not " + fps);
    }
    String given = layout;
    layout = given.replaceAll("[-_ ]", "").toLowerCase(Locale.ROOT);
    if (!layout.isEmpty() && Layout.named(layout).isEmpty()) {
      throw new IllegalArgumentException(
          "layout must be one of " + String.join(", ", Layout.labels()) + ", not '" + given + "'");
    }
    cameras = cameras.strip().toLowerCase(Locale.ROOT);
    if (!List.of("", TOGETHER, APART).contains(cameras)) {
      throw new IllegalArgumentException(
          "cameras must be together or apart, not '" + cameras + "'");
    }
  }

  public InputSettings(double fps, String layout, String cameras) {
    this(fps, layout, cameras, DetectorSize.FULL, "");
  }

  public InputSettings(double fps, String layout) {
    this(fps, layout, "");
  }
}
