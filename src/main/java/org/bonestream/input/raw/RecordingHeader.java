package org.bonestream.input.raw;

import java.util.Map;
import java.util.TreeMap;
import org.bonestream.input.InputSettings;
import org.jspecify.annotations.Nullable;

/** What a file states about all its frames: their rate, the picture's size and the time's unit. */
public final class RecordingHeader {
  private static final int SMALLEST_PICTURE = 16;
  private static final int LARGEST_PICTURE = 100_000;

  /** By name. One whose value changes is a script's own speed, and becomes NaN. */
  private final Map<String, Double> rates = new TreeMap<>();

  private double width = Double.NaN;
  private double height = Double.NaN;
  private @Nullable FieldName time;
  private boolean clockText;

  /** The performer of all frames, or empty. */
  public String performer = "";

  public void take(FieldName key, double value) {
    switch (key.meaning()) {
      case FPS -> {
        if (value >= InputSettings.SLOWEST_FPS && value <= InputSettings.FASTEST_FPS) {
          rates.merge(key.plain(), value, (old, now) -> old.equals(now) ? old : Double.NaN);
        }
      }
      case WIDTH -> width = isSide(value) && Double.isNaN(width) ? value : width;
      case HEIGHT -> height = isSide(value) && Double.isNaN(height) ? value : height;
      default -> {}
    }
  }

  public void takeSize(float[] size) {
    if (size.length == 2 && isSide(size[0]) && isSide(size[1])) {
      width = size[0];
      height = size[1];
    }
  }

  /** Notes where the times come from. */
  public void timeIs(FieldName key) {
    time = key;
  }

  /** A time from a cell or a string: a number, or a date and time of day as seconds. */
  public double time(String text, double number) {
    if (!Double.isNaN(number)) {
      return number;
    }
    double seconds = CellParser.clockSeconds(text);
    clockText |= !Double.isNaN(seconds);
    return seconds;
  }

  /** NaN where none is stated. */
  public double fps() {
    return rates.values().stream().filter(Double::isFinite).findFirst().orElse(Double.NaN);
  }

  /** 0 unless both sides are stated; likewise {@link #height}. */
  public int width() {
    return isSide(width) && isSide(height) ? (int) width : 0;
  }

  public int height() {
    return width() > 0 ? (int) height : 0;
  }

  public String timeName() {
    return time == null ? "the files' names" : NameWords.quoted(time.text());
  }

  /** Microseconds in a unit of {@link RawFrame#time}; NaN where the file does not say. */
  public double microseconds() {
    if (clockText) {
      return 1e6;
    }
    return time == null ? Double.NaN : time.microseconds();
  }

  private static boolean isSide(double pixels) {
    return pixels >= SMALLEST_PICTURE && pixels <= LARGEST_PICTURE;
  }
}
