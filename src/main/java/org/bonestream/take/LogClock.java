package org.bonestream.take;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;

/**
 * The clock by which one performer's takes time out. From one message to the next it advances by
 * the difference of their append times, so reading the log again cuts the same takes.
 *
 * <p>After the last message it is extrapolated by the job's clock, which runs only while the job is
 * caught up. That never overtakes the append time of a message that is still to come. Without
 * append times, the job's clock is all there is.
 */
final class LogClock implements Stateful {
  private LogPosition last = LogPosition.NONE;
  private long lastMessageMs;

  /** When the last message came, on the job's clock. */
  private long lastMessageJobMs;

  /** Advances to a message, and returns its time. */
  long advance(LogPosition position, SessionContext context) {
    lastMessageMs = position.sharesClockWith(last) ? at(position) : now(context);
    if (!position.sharesClockWith(last)
        || position.leaderEpoch() != last.leaderEpoch()
        || position.appendMs() > last.appendMs()) {
      last = position;
    }
    lastMessageJobMs = context.nowMs() + (position.hasAppendTime() ? context.clockLagMs() : 0);
    return lastMessageMs;
  }

  long lastMessageMs() {
    return lastMessageMs;
  }

  /** Where the last message came from. */
  LogPosition position() {
    return last;
  }

  /** The time of a later message of the same partition, whoever sent it. */
  long at(LogPosition later) {
    return lastMessageMs + later.millisSince(last);
  }

  long now(SessionContext context) {
    return lastMessageMs + Math.max(0, context.nowMs() - lastMessageJobMs);
  }

  /** When the job's clock will show that this time has come. */
  long toJobMs(long logMs) {
    return logMs == Long.MAX_VALUE ? logMs : lastMessageJobMs + logMs - lastMessageMs;
  }

  /** Extrapolates afresh after a restore, since downtime is not silence. */
  void restart(long jobMs) {
    lastMessageJobMs = jobMs;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    // Version 1 kept all its times on the job's clock, and this clock goes on from them.
    lastMessageMs = io.longInteger(lastMessageMs);
    if (io.since(2)) {
      lastMessageJobMs = io.longInteger(lastMessageJobMs);
      last = io.value(last, LogPosition.CODEC);
    }
  }
}
