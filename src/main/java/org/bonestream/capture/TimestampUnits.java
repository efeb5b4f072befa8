package org.bonestream.capture;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Tells from one camera's timestamps that they are in another unit than microseconds. */
public final class TimestampUnits {
  /** So many frames are enough to tell a wrong unit from a burst. */
  public static final int CONCLUSIVE_FRAMES = 16;

  /**
   * No camera gives 2,000 frames a second, and milliseconds look faster than that from 2 fps up.
   */
  private static final long MIN_STEP_US = 500;

  /** Nanoseconds look slower than this up to 500 fps. */
  private static final long MIN_NANOSECOND_STEP = 2_000_000;

  /** This is a step of two seconds, if it is in nanoseconds. */
  private static final long MAX_NANOSECOND_STEP = 2_000_000_000;

  private TimestampUnits() {}

  /**
   * The cause for a reject, if so many different frames cannot lie so close together; otherwise
   * null. The longest step does not count, since a detector often stalls on its first image.
   */
  public static @Nullable String tooDense(long[] timestamps) {
    long[] steps = sortedSteps(Arrays.stream(timestamps).sorted().toArray());
    return steps.length == 0
        ? null
        : tooDense(
            Arrays.stream(steps).limit(Math.max(1, steps.length - 1)).average().orElseThrow());
  }

  /** The same for a camera's usual step. */
  public static @Nullable String tooDense(double step) {
    if (step >= MIN_STEP_US) {
      return null;
    }
    // Decimals are rounded, so seconds advance by less than 1 from frame to frame.
    return step < 1
        ? mistake("hardly advances from frame to frame", "seconds")
        : mistake("advances by only about " + (long) step + " a frame", "milliseconds");
  }

  private static long[] sortedSteps(long[] sorted) {
    long[] steps = new long[Math.max(0, sorted.length - 1)];
    Arrays.setAll(steps, i -> sorted[i + 1] - sorted[i]);
    Arrays.sort(steps);
    return steps;
  }

  /**
   * The cause for a reject or a warning, if the timestamps have the steady, huge steps of
   * nanoseconds; otherwise null.
   */
  public static @Nullable String tooSparse(long[] timestamps) {
    long[] sorted = Arrays.stream(timestamps).sorted().distinct().toArray();
    if (sorted.length < 3) {
      return null;
    }
    long[] steps = sortedSteps(sorted);
    long median = steps[(steps.length - 1) / 2];
    if (median < MIN_NANOSECOND_STEP || median > MAX_NANOSECOND_STEP) {
      return null;
    }
    long steady =
        Arrays.stream(steps).filter(step -> step >= median / 2 && step <= median * 2).count();
    return 4 * steady >= 3L * steps.length
        ? mistake("advances by about " + median + " a frame", "nanoseconds")
        : null;
  }

  private static String mistake(String symptom, String unit) {
    return "timestamp_us "
        + symptom
        + ", so it seems to be in "
        + unit
        + "; it must be in microseconds";
  }
}
