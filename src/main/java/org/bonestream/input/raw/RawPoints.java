package org.bonestream.input.raw;

import java.util.Arrays;
import org.bonestream.capture.Frame;
import org.jspecify.annotations.Nullable;

/**
 * One list of points as a file has it, before its layout and its space are known.
 *
 * @param list the name that tells it from the frame's other lists, such as {@code world_landmarks}
 * @param values four numbers for each point, NaN where missing. The third is z or a confidence.
 */
public record RawPoints(String list, Indexing indexing, float[] values) {
  public static final int STRIDE = Frame.Landmarks.STRIDE;

  /** Enough for MediaPipe Holistic's body, hands and face in one list. */
  public static final int MOST = 600;

  /** What a point's place in {@code values} is. */
  public enum Indexing {
    /** Its place in the file's list, which is whole. */
    LISTED,
    /** The number that the file gives it, from 0 or from 1; points may be left out. */
    NUMBERED,
    /** The {@link Landmark} that the file's name for it means. */
    NAMED
  }

  public static float[] missing(int points) {
    float[] values = new float[points * STRIDE];
    Arrays.fill(values, Float.NaN);
    return values;
  }

  /** From rows of {@code width} numbers. Those after the fourth are dropped. */
  public static RawPoints listed(String list, float[] rows, int width) {
    int count = rows.length / width;
    // cvzone and its tutorials put each point's number before it.
    int skipped = width > 2 ? 1 : 0;
    for (int point = 0; point < count && skipped > 0; point++) {
      skipped = rows[point * width] == (float) point ? 1 : 0;
    }
    float[] values = missing(count);
    int kept = Math.min(width - skipped, STRIDE);
    for (int point = 0; point < count; point++) {
      System.arraycopy(rows, point * width + skipped, values, point * STRIDE, kept);
    }
    return new RawPoints(list, Indexing.LISTED, values);
  }

  /** From a frame's numbers in one row; null where no layout has that many. */
  public static @Nullable RawPoints flat(String list, float[] numbers) {
    int width = PointOrder.flatWidth(numbers.length);
    if (width == 0) {
      return null;
    }
    int used = PointOrder.flatLength(numbers.length);
    return listed(list, used == numbers.length ? numbers : Arrays.copyOf(numbers, used), width);
  }

  public int count() {
    return values.length / STRIDE;
  }

  public boolean has(int point) {
    return point >= 0 && point < count() && Float.isFinite(values[point * STRIDE]);
  }

  /** Takes confidences that the file keeps apart from the points. */
  public void setScores(float[] scores) {
    for (int point = 0; point < count() && scores.length == count(); point++) {
      values[point * STRIDE + 3] = scores[point];
    }
  }
}
