package org.bonestream.gateway;

import java.util.concurrent.TimeUnit;

/** Interest in a topic, which runs out unless it is shown again. */
final class Lease {
  private static final long NANOS = TimeUnit.SECONDS.toNanos(15);

  private volatile long endNanos = System.nanoTime();

  void renew() {
    endNanos = System.nanoTime() + NANOS;
  }

  boolean isHeld() {
    return endNanos - System.nanoTime() > 0;
  }
}
