package org.bonestream.job;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.take.PerformerSession;

/** The keyed state of one performer: the session, and the two timers that it has. */
final class PerformerState implements Stateful {
  static final long NO_TIMER = Long.MAX_VALUE;

  final PerformerSession session = new PerformerSession();

  /** The operator instance that last used it. Another means that there was a restore. */
  long instance;

  /** When the event-time timer fires, on the clock that runs while the job is caught up. */
  long tickMs = NO_TIMER;

  /** When the processing-time timer fires, on the wall clock. */
  long sweepMs = NO_TIMER;

  /** Synchronised, as a checkpoint's thread may write it while the task copies it. */
  @Override
  public synchronized void transfer(StateIo io) throws IOException {
    instance = io.longInteger(instance);
    tickMs = io.longInteger(tickMs);
    sweepMs = io.longInteger(sweepMs);
    session.transfer(io);
  }
}
