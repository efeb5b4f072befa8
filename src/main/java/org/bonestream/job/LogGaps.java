package org.bonestream.job;

import java.util.HashMap;
import java.util.Map;
import org.bonestream.job.event.SourceEvent.GapFound;
import org.bonestream.take.LogPosition;
import org.jspecify.annotations.Nullable;

/** The gaps in the log that a task has been told of, for the takes that begin right behind them. */
final class LogGaps {
  /** A take whose frames come this soon after a gap, by append time, may have begun within it. */
  private static final long WINDOW_MS = 1000;

  /** Without append times, so many of the partition's messages count as right behind the gap. */
  private static final int WINDOW_MESSAGES = 100;

  private static final class OpenGap {
    final String warning;
    long firstAppendMs = LogPosition.NO_TIME;
    int messages;

    OpenGap(String warning) {
      this.warning = warning;
    }
  }

  private final Map<String, OpenGap> byPartition = new HashMap<>();

  /** Returns the warning for the takes that the gap may have cut. */
  String add(GapFound gap) {
    String warning = "frames may be missing from this take: " + gap.cause();
    if (gap.messagesFollow()) {
      byPartition.put(gap.partition(), new OpenGap(warning));
    }
    return warning;
  }

  /** The warning for the take that gets this message, if it is right behind a gap. */
  @Nullable String warningAt(LogPosition position) {
    OpenGap gap = byPartition.get(position.partition());
    if (gap == null) {
      return null;
    }
    if (gap.messages++ == 0) {
      gap.firstAppendMs = position.appendMs();
    }
    if (position.appendMs() == LogPosition.NO_TIME
        ? gap.messages > WINDOW_MESSAGES
        : position.appendMs() - gap.firstAppendMs > WINDOW_MS) {
      byPartition.remove(position.partition());
      return null;
    }
    return gap.warning;
  }
}
