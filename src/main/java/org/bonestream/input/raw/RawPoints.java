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

  /** The index of the confidence among a point's numbers, after x, y and z. */
  public static final int SCORE = 3;

  /** The limit allows MediaPipe Holistic's body, hands and face in one list. */
  public static final int MAX_POINTS = 600;

  /** The name of a list whose values are not points, but ARKit's anchor and joint matrices. */
  public static final String ARKIT_LIST = "ARKit's joints";

  /** What a point's index in {@code values} means. */
  public enum Indexing {
    /** It is the point's position in the file's list, which leaves none out. */
    LISTED,
    /** It is the number that the file gives the point, from 0 or from 1. Points may be left out. */
    NUMBERED,
    /** It is the {@link Landmark} that the file's name for the point means. */
    NAMED
  }

  public static float[] missing(int points) {
    float[] values = new float[points * STRIDE];
    Arrays.fill(values, Float.NaN);
    return values;
  }

  /**
   * Makes a list from rows of {@code width} numbers. A leading index is skipped, and numbers after
   * the fourth are dropped.
   */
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

  /** Makes a list from one flat row of numbers. Returns null if no layout has that many. */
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

  /**
   * Sets the confidences that the file keeps apart from the points, if there is one for each point.
   */
  public void setScores(float[] scores) {
    for (int point = 0; point < count() && scores.length == count(); point++) {
      values[point * STRIDE + SCORE] = scores[point];
    }
  }
}
