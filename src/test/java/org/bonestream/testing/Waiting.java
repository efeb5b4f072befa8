package org.bonestream.testing;

import java.time.Duration;
import java.util.concurrent.Callable;

/** Waits for what another process does. The limit only ends a hang, and asserts no speed. */
public final class Waiting {
  public static final Duration TIMEOUT = Duration.ofMinutes(4);

  private Waiting() {}

  public static void until(String what, Callable<Boolean> condition) throws Exception {
    long deadline = System.nanoTime() + TIMEOUT.toNanos();
    while (!condition.call()) {
      if (System.nanoTime() - deadline > 0) {
        throw new AssertionError("gave up waiting until " + what);
      }
      Thread.sleep(20);
    }
  }
}
