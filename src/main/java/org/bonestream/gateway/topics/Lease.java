package org.bonestream.gateway.topics;

import java.util.concurrent.TimeUnit;

/** Interest in a topic, which runs out unless it is shown again. */
public final class Lease {
  private static final long NANOS = TimeUnit.SECONDS.toNanos(15);

  private volatile long endNanos = System.nanoTime();

  public void renew() {
    endNanos = System.nanoTime() + NANOS;
  }

  public boolean isHeld() {
    return endNanos - System.nanoTime() > 0;
  }
}
