package org.bonestream.gateway.topics;

import java.util.concurrent.TimeUnit;

/** A lease that keeps a topic followed, and expires unless it is renewed. */
public final class Lease {
  private static final long DURATION_NANOS = TimeUnit.SECONDS.toNanos(15);

  private volatile long expiryNanos = System.nanoTime();

  public void renew() {
    expiryNanos = System.nanoTime() + DURATION_NANOS;
  }

  public boolean isHeld() {
    return expiryNanos - System.nanoTime() > 0;
  }
}
