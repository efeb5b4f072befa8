package org.bonestream.gateway.http;

import java.util.concurrent.TimeUnit;

/** A token-bucket rate limiter whose capacity is one second's worth of tokens. */
final class TokenBucket {
  private static final long NANOS_PER_SECOND = TimeUnit.SECONDS.toNanos(1);

  private final long nanosPerToken;

  /** The time at which the bucket will be full again, on the clock of {@code System.nanoTime}. */
  private long fullAtNanos;

  TokenBucket(int perSecond, long nowNanos) {
    nanosPerToken = NANOS_PER_SECOND / perSecond;
    fullAtNanos = nowNanos;
  }

  /** Takes a token and returns 0, or returns the nanoseconds until one is available. */
  synchronized long tryAcquire(long nowNanos) {
    long refillNanos = Math.max(0, fullAtNanos - nowNanos) + nanosPerToken;
    if (refillNanos > NANOS_PER_SECOND) {
      return refillNanos - NANOS_PER_SECOND;
    }
    fullAtNanos = nowNanos + refillNanos;
    return 0;
  }
}
