package org.bonestream.solve;

import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Estimates the usual interval between rising timestamps, despite jitter, bursts and dropped
 * frames. It is the mean of the intervals near the median, taken from a histogram.
 */
final class FrameInterval {
  private static final double FALLBACK_STEP_US = 1e6 / 30;
  private static final double MIN_STEP_US = 1000;

  /**
   * Frames that were stamped on arrival come in bursts, which a mean over this many intervals evens
   * out.
   */
  private static final int SPAN_FRAMES = 8;

  /** Intervals share a bin when they agree in this many leading bits, which bounds the memory. */
  private static final int BIN_BITS = 7;

  /** Maps each bin's lowest interval to the count and the sum of its intervals, in microseconds. */
  private final NavigableMap<Long, long[]> stepHistogram = new TreeMap<>();

  /** The same histogram for the mean intervals over {@link #SPAN_FRAMES} frames. */
  private final NavigableMap<Long, long[]> spanHistogram = new TreeMap<>();

  private final long[] recent = new long[SPAN_FRAMES];
  private long count;
  private long firstUs;
  private long lastUs;

  void add(long timestampUs) {
    if (count == 0) {
      firstUs = timestampUs;
    } else {
      addToHistogram(stepHistogram, timestampUs - lastUs);
    }
    int slot = (int) (count % SPAN_FRAMES);
    if (count >= SPAN_FRAMES) {
      addToHistogram(spanHistogram, (timestampUs - recent[slot]) / SPAN_FRAMES);
    }
    recent[slot] = timestampUs;
    lastUs = timestampUs;
    count++;
  }

  long firstUs() {
    return firstUs;
  }

  long durationUs() {
    return lastUs - firstUs;
  }

  double stepUs() {
    if (count < 2) {
      return FALLBACK_STEP_US;
    }
    double step = meanNearMedian(stepHistogram);
    double spanned = spanHistogram.isEmpty() ? step : meanNearMedian(spanHistogram);
    boolean bursty = step < 0.4 * spanned || step > 1.25 * spanned;
    return Math.max(MIN_STEP_US, bursty ? spanned : step);
  }

  private static void addToHistogram(NavigableMap<Long, long[]> bins, long intervalUs) {
    int droppedBits = Math.max(0, Long.SIZE - Long.numberOfLeadingZeros(intervalUs) - BIN_BITS);
    long[] bin =
        bins.computeIfAbsent(intervalUs >> droppedBits << droppedBits, unused -> new long[2]);
    bin[0]++;
    bin[1] += intervalUs;
  }

  /** The mean of the intervals from 0.4 to 1.6 times the median. */
  private static double meanNearMedian(NavigableMap<Long, long[]> bins) {
    long half = (bins.values().stream().mapToLong(bin -> bin[0]).sum() + 1) / 2;
    long median = 0;
    for (Map.Entry<Long, long[]> bin : bins.entrySet()) {
      median = bin.getKey();
      half -= bin.getValue()[0];
      if (half <= 0) {
        break;
      }
    }
    double number = 0;
    double sum = 0;
    for (long[] bin : bins.subMap(median * 2 / 5, true, median * 8 / 5, true).values()) {
      number += (double) bin[0];
      sum += (double) bin[1];
    }
    return sum / number;
  }
}
