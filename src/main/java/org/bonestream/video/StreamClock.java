package org.bonestream.video;

import java.util.Arrays;

/**
 * Puts a live source's timestamps on our clock. The packet that took the least time to arrive, of
 * the last few seconds, gives the offset between the clocks. So the network's jitter stays out of
 * the timestamps, and the camera's drift does not add up.
 */
final class StreamClock {
  private static final int WINDOW_PACKETS = 128;

  /** Reordered images go back by less than this. */
  private static final long RESTART_US = 1_000_000;

  private final long[] offsetsUs = new long[WINDOW_PACKETS];
  private int next;
  private long lastUs = Long.MAX_VALUE;

  /** The result is never later than the arrival. */
  long toLocalUs(long sourceUs, long arrivalUs) {
    if (sourceUs < lastUs - RESTART_US) {
      Arrays.fill(offsetsUs, Long.MAX_VALUE);
    }
    lastUs = sourceUs;
    offsetsUs[next] = arrivalUs - sourceUs;
    next = (next + 1) % WINDOW_PACKETS;
    return sourceUs + Arrays.stream(offsetsUs).min().orElseThrow();
  }
}
