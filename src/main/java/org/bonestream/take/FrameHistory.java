package org.bonestream.take;

import java.io.IOException;
import java.util.Arrays;
import org.bonestream.capture.Frame;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;

/**
 * The timestamps and content hashes of one camera's latest frames, in time order. It tells a late
 * frame or a copy from a frame of another clock.
 */
final class FrameHistory implements Stateful {
  /** Ten seconds at 100 fps. */
  private static final int MAX_FRAMES = 1024;

  private static final int TRIMMED_AT_ONCE = 64;

  /** From so many frames on, their median step is the frame interval even if they came shuffled. */
  private static final int SETTLED_FRAMES = 32;

  /** How a frame compares with the frame that had its timestamp. */
  enum TimestampMatch {
    /** No remembered frame has the timestamp. */
    NONE,
    /** It has the same content. */
    COPY,
    /** It has the same content, but so have the frames around it, as when nobody is in view. */
    BLANK,
    /** It has other content. */
    CONFLICT
  }

  private long[] timesUs = new long[0];
  private int[] hashes = new int[0];
  private int size;

  static int hash(Frame frame) {
    return Long.hashCode(new Digest().add(frame.data()).value());
  }

  /** Remembers a frame for at least {@code keepUs}, unless one with its timestamp is there. */
  TimestampMatch add(Frame frame, long keepUs) {
    int found = search(frame.timestampUs());
    if (found >= 0) {
      return match(frame);
    }
    if (size == timesUs.length) {
      timesUs = Arrays.copyOf(timesUs, size + TRIMMED_AT_ONCE);
      hashes = Arrays.copyOf(hashes, size + TRIMMED_AT_ONCE);
    }
    int at = -found - 1;
    move(at, at + 1);
    timesUs[at] = frame.timestampUs();
    hashes[at] = hash(frame);
    if (size >= MAX_FRAMES + TRIMMED_AT_ONCE
        || (size > 2 * TRIMMED_AT_ONCE && timesUs[size - 1] - timesUs[TRIMMED_AT_ONCE] > keepUs)) {
      move(TRIMMED_AT_ONCE, 0);
    }
    return TimestampMatch.NONE;
  }

  /** Moves the entries from one index to the end so that they start at another. */
  private void move(int from, int to) {
    System.arraycopy(timesUs, from, timesUs, to, size - from);
    System.arraycopy(hashes, from, hashes, to, size - from);
    size += to - from;
  }

  TimestampMatch match(Frame frame) {
    int at = search(frame.timestampUs());
    if (at < 0) {
      return TimestampMatch.NONE;
    }
    if (hashes[at] != hash(frame)) {
      return TimestampMatch.CONFLICT;
    }
    boolean repeated =
        (at > 0 && hashes[at - 1] == hashes[at]) || (at + 1 < size && hashes[at + 1] == hashes[at]);
    return repeated ? TimestampMatch.BLANK : TimestampMatch.COPY;
  }

  int countAfter(long us) {
    int at = search(us);
    return size - (at < 0 ? -at - 1 : at + 1);
  }

  /** Whether the time is before every frame that is remembered. */
  boolean startsAfter(long us) {
    return size == 0 || us < timesUs[0];
  }

  /** Whether the time lies between two frames that are so close that no frame is missing there. */
  boolean isFull(long us, long stepUs) {
    int after = -search(us) - 1;
    return after > 0 && after < size && 2 * (timesUs[after] - timesUs[after - 1]) <= 3 * stepUs;
  }

  long stepUs() {
    return stepUs(Arrays.copyOf(timesUs, size));
  }

  /**
   * The frame interval of sorted, different timestamps; 0 if there are fewer than two. Of a few it
   * is the lower quartile of their steps, since many may still be missing.
   */
  static long stepUs(long[] sortedUs) {
    if (sortedUs.length < 2) {
      return 0;
    }
    long[] steps = new long[sortedUs.length - 1];
    Arrays.setAll(steps, i -> sortedUs[i + 1] - sortedUs[i]);
    Arrays.sort(steps);
    return steps[(steps.length - 1) / (sortedUs.length < SETTLED_FRAMES ? 4 : 2)];
  }

  private int search(long us) {
    return size > 0 && us > timesUs[size - 1]
        ? -size - 1
        : Arrays.binarySearch(timesUs, 0, size, us);
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    size = io.integer(size);
    if (io.isReading()) {
      timesUs = new long[size];
      hashes = new int[size];
    }
    for (int i = 0; i < size; i++) {
      timesUs[i] = io.longInteger(timesUs[i]);
      hashes[i] = io.integer(hashes[i]);
    }
  }
}
