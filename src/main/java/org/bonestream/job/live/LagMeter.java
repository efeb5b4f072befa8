package org.bonestream.job.live;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntToLongFunction;
import org.bonestream.job.live.OffsetProgress.EndOffsets;
import org.bonestream.take.LogPosition;

/**
 * Measures how far a reader is behind. A message's wait is counted from the poll that first saw it,
 * so neither a silent topic nor a broker with another clock looks like lag. It is thread-safe.
 */
final class LagMeter {
  /**
   * A reader that is far behind keeps one poll in this long, so that its memory grows slowly. Its
   * lag may then be too large by as much.
   */
  private static final long COARSE_STEP_MS = 5000;

  private static final int FINE_STEPS = 600;

  /**
   * The offsets before {@code end} were there at {@code timeMs}.
   *
   * @param backlog whether they were there before the reader was, for an unknown time
   */
  private record Growth(long timeMs, long end, boolean backlog) {}

  private final IntToLongFunction nextOffset;
  private final Map<Integer, RecordMark> lastRead;
  private final Map<Integer, Deque<Growth>> unread = new HashMap<>();

  /** Both are by partition, and are kept up to date by the reader. */
  LagMeter(IntToLongFunction nextOffset, Map<Integer, RecordMark> lastRead) {
    this.nextOffset = nextOffset;
    this.lastRead = lastRead;
  }

  synchronized void add(EndOffsets poll) {
    poll.ends()
        .forEach(
            (partition, end) -> {
              boolean isFirst = !unread.containsKey(partition);
              Deque<Growth> steps = unread.computeIfAbsent(partition, unused -> new ArrayDeque<>());
              Growth last = steps.peekLast();
              if (last != null && end <= last.end) {
                return;
              }
              if (last != null
                  && steps.size() > FINE_STEPS
                  && poll.timeMs() - last.timeMs < COARSE_STEP_MS) {
                steps.removeLast();
                steps.add(new Growth(last.timeMs, end, false));
              } else {
                steps.add(new Growth(poll.timeMs(), end, isFirst));
              }
            });
    dropRead();
  }

  /** How long the oldest unread message has waited. */
  synchronized double seconds(long nowMs) {
    dropRead();
    long oldestMs = nowMs;
    for (Map.Entry<Integer, Deque<Growth>> partition : unread.entrySet()) {
      Growth first = partition.getValue().peekFirst();
      if (first != null) {
        oldestMs = Math.min(oldestMs, first.timeMs);
        RecordMark record = lastRead.get(partition.getKey());
        if (first.backlog && record != null && record.appendMs() != LogPosition.NO_TIME) {
          oldestMs = Math.min(oldestMs, record.appendMs());
        }
      }
    }
    return (nowMs - oldestMs) / 1000.0;
  }

  synchronized long messages() {
    long messages = 0;
    for (Map.Entry<Integer, Deque<Growth>> partition : unread.entrySet()) {
      Growth last = partition.getValue().peekLast();
      if (last != null) {
        messages += Math.max(0, last.end - nextOffset.applyAsLong(partition.getKey()));
      }
    }
    return messages;
  }

  private void dropRead() {
    unread.forEach(
        (partition, steps) -> {
          long next = nextOffset.applyAsLong(partition);
          while (!steps.isEmpty() && steps.getFirst().end <= next) {
            steps.removeFirst();
          }
        });
  }
}
