package org.bonestream.solve;

import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Finds the usual step of rising timestamps, through jitter, bursts and dropped frames. */
final class FrameInterval {
  private static final double FALLBACK_STEP_US = 1e6 / 30;
  private static final double SHORTEST_STEP_US = 1000;

  /** Frames that were stamped on arrival come in bursts, which this many steps even out. */
  private static final int SPAN = 8;

  /** Lengths share a bin when they agree in this many leading bits, which bounds the memory. */
  private static final int BIN_BITS = 7;

  private final NavigableMap<Long, long[]> steps = new TreeMap<>();
  private final NavigableMap<Long, long[]> spans = new TreeMap<>();
  private final long[] recent = new long[SPAN];
  private long count;
  private long firstUs;
  private long lastUs;

  void add(long timestampUs) {
    if (count == 0) {
      firstUs = timestampUs;
    } else {
      tally(steps, timestampUs - lastUs);
    }
    int slot = (int) (count % SPAN);
    if (count >= SPAN) {
      tally(spans, (timestampUs - recent[slot]) / SPAN);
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
    double step = typical(steps);
    double spanned = spans.isEmpty() ? step : typical(spans);
    boolean bursty = step < 0.4 * spanned || step > 1.25 * spanned;
    return Math.max(SHORTEST_STEP_US, bursty ? spanned : step);
  }

  private static void tally(NavigableMap<Long, long[]> bins, long lengthUs) {
    int dropped = Math.max(0, Long.SIZE - Long.numberOfLeadingZeros(lengthUs) - BIN_BITS);
    long[] bin = bins.computeIfAbsent(lengthUs >> dropped << dropped, unused -> new long[2]);
    bin[0]++;
    bin[1] += lengthUs;
  }

  /** The mean of the lengths near the median. */
  private static double typical(NavigableMap<Long, long[]> bins) {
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
