package org.bonestream.cli;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.bonestream.capture.Frame;

/** Holds each frame back until its time, on its own performer's clock. */
final class Pacer {
  /** A clock that goes back by more than shuffling explains has started again. */
  private static final long BACKWARDS_US = 1_000_000;

  private record PerformerClock(long startUs, long startNanos, long lastUs) {}

  private final Map<String, PerformerClock> clocks = new HashMap<>();
  private final double speed;
  private final long jumpUs;

  /** An infinite speed never waits. A step of more than {@code jumpUs} is not waited out. */
  Pacer(double speed, long jumpUs) {
    this.speed = speed;
    this.jumpUs = jumpUs;
  }

  void await(Frame frame) {
    long dueNanos = dueNanos(frame, System.nanoTime());
    while (dueNanos - System.nanoTime() > 0 && !Thread.currentThread().isInterrupted()) {
      LockSupport.parkNanos(dueNanos - System.nanoTime());
    }
  }

  long dueNanos(Frame frame, long nowNanos) {
    if (Double.isInfinite(speed) || frame.isEnd()) {
      return nowNanos;
    }
    long us = frame.timestampUs();
    PerformerClock clock = clocks.get(frame.performer());
    if (clock == null || us - clock.lastUs > jumpUs || clock.lastUs - us > BACKWARDS_US) {
      clock = new PerformerClock(us, nowNanos, us);
    }
    clocks.put(frame.performer(), new PerformerClock(clock.startUs, clock.startNanos, us));
    return clock.startNanos + Math.round(1000.0 * (double) (us - clock.startUs) / speed);
  }
}
