package org.bonestream.cli.serve;

import java.util.List;
import org.jline.utils.Signals;

/**
 * Ctrl-C or SIGTERM. A shutdown hook would not do: Flink's own hooks run beside it, and take away
 * what a savepoint needs.
 */
public final class StopSignal {
  private static final int INTERRUPTED = 130;

  private volatile boolean raised;
  private volatile long raisedNanos;

  public StopSignal() {
    for (String name : List.of("INT", "TERM")) {
      Signals.register(name, this::raise);
    }
  }

  /**
   * A second signal ends the process at once. One within a second is ignored, since a parent
   * process may pass on the same Ctrl-C.
   */
  private void raise() {
    if (!raised) {
      raisedNanos = System.nanoTime();
      raised = true;
    } else if (System.nanoTime() - raisedNanos > 1_000_000_000L) {
      Runtime.getRuntime().halt(INTERRUPTED);
    }
  }

  public boolean isRaised() {
    return raised;
  }
}
