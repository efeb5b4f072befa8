package org.bonestream.gateway.http;

import java.util.concurrent.TimeUnit;

/** A token bucket that holds one second's worth. */
final class TokenBucket {
  private static final long SECOND = TimeUnit.SECONDS.toNanos(1);

  private final long stepNanos;

  /** When the bucket is full again. */
  private long fullAt;

  TokenBucket(int perSecond, long nowNanos) {
    stepNanos = SECOND / perSecond;
    fullAt = nowNanos;
  }

  /** Takes one and returns 0, or returns the nanoseconds until there is one. */
  synchronized long take(long nowNanos) {
    long debt = Math.max(0, fullAt - nowNanos) + stepNanos;
    if (debt > SECOND) {
      return debt - SECOND;
    }
    fullAt = nowNanos + debt;
    return 0;
  }
}
