package org.bonestream.input.raw;

import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleFunction;
import org.bonestream.input.InputSettings;
import org.jspecify.annotations.Nullable;

/**
 * The metadata that a file states for all its frames: the frame rate, the image size, the unit of
 * time and the performer.
 */
public final class RecordingHeader {
  private static final int MIN_IMAGE_SIDE_PX = 16;
  private static final int MAX_IMAGE_SIDE_PX = 100_000;

  /**
   * The stated frame rates, by field name. A value that changes between frames is a script's
   * processing speed, and becomes NaN.
   */
  private final Map<String, Double> rates = new TreeMap<>();

  private double width = Double.NaN;
  private double height = Double.NaN;
  private @Nullable FieldName time;
  private boolean clockText;

  private String performer = "";
  private @Nullable DoubleFunction<String> ownRateNote;

  /** The performer of all frames, or empty. */
  public String performer() {
    return performer;
  }

  public void setPerformer(String performer) {
    this.performer = performer;
  }

  /**
   * Uses the value if the field is a frame rate, a width or a height, and the value is plausible.
   */
  public void offer(FieldName fieldName, double value) {
    switch (fieldName.meaning()) {
      case FPS -> {
        if (value >= InputSettings.MIN_FPS && value <= InputSettings.MAX_FPS) {
          rates.merge(
              fieldName.normalized(), value, (old, now) -> old.equals(now) ? old : Double.NaN);
        }
      }
      case WIDTH -> width = isImageSide(value) && Double.isNaN(width) ? value : width;
      case HEIGHT -> height = isImageSide(value) && Double.isNaN(height) ? value : height;
      default -> {}
    }
  }

  public void offerImageSize(float[] size) {
    if (size.length == 2 && isImageSide(size[0]) && isImageSide(size[1])) {
      width = size[0];
      height = size[1];
    }
  }

  /** Records the field that the frames' times come from. */
  public void setTimeField(FieldName fieldName) {
    time = fieldName;
  }

  /**
   * Returns {@code number}, or if that is NaN the date and time of day in {@code text} as seconds.
   * In the second case it records that the times are in seconds.
   */
  public double time(String text, double number) {
    if (!Double.isNaN(number)) {
      return number;
    }
    double seconds = CellParser.clockSeconds(text);
    clockText |= !Double.isNaN(seconds);
    return seconds;
  }

  /** The stated frame rate, or NaN. */
  public double fps() {
    return rates.values().stream().filter(Double::isFinite).findFirst().orElse(Double.NaN);
  }

  /** The image's width in pixels. Like {@link #height}, it is 0 unless both are stated. */
  public int width() {
    return isImageSide(width) && isImageSide(height) ? (int) width : 0;
  }

  public int height() {
    return width() > 0 ? (int) height : 0;
  }

  /**
   * Records that the frames come from the product's own detector, so that notes do not name fields
   * which the user never wrote.
   *
   * @param rateNote gives the note on a measured frame rate
   */
  public void markOwnDetections(DoubleFunction<String> rateNote) {
    ownRateNote = rateNote;
  }

  /** Null unless {@link #markOwnDetections} was called. */
  public @Nullable DoubleFunction<String> ownRateNote() {
    return ownRateNote;
  }

  public String timeName() {
    return time == null ? "the files' names" : MessageText.quoted(time.text());
  }

  /**
   * The length in microseconds of one unit of {@link RawFrame#time}, or NaN if the file does not
   * say.
   */
  public double timeUnitUs() {
    if (clockText) {
      return 1e6;
    }
    return time == null ? Double.NaN : time.unitUs();
  }

  private static boolean isImageSide(double pixels) {
    return pixels >= MIN_IMAGE_SIDE_PX && pixels <= MAX_IMAGE_SIDE_PX;
  }
}
