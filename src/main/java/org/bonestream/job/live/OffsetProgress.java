package org.bonestream.job.live;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Tells whether a reader has read all that its partitions held at some moment. */
final class OffsetProgress {
  /**
   * Some offsets hold no record: transaction markers, aborted or deleted messages. A reader that is
   * idle at this many polls in a row, while the broker answers, has passed them.
   */
  private static final int IDLE_POLLS = 50;

  /** A single offset is nearly always the marker that ends a transaction. */
  private static final int IDLE_POLLS_FOR_ONE_OFFSET = 3;

  /** The partitions' end offsets at a time of the wall clock. */
  record EndOffsets(long timeMs, Map<Integer, Long> ends) {}

  private record Stall(long offset, int polls) {}

  private final Map<Integer, RecordMark> lastRead;
  private final Map<Integer, Long> skippedTo = new ConcurrentHashMap<>();
  private final Map<Integer, Stall> stalls = new HashMap<>();

  /** {@code lastRead} is by partition, and is kept up to date by the reader. */
  OffsetProgress(Map<Integer, RecordMark> lastRead) {
    this.lastRead = lastRead;
  }

  /** Notes that nothing before this offset is left to read. Any thread may call it. */
  void skipTo(int partition, long offset) {
    skippedTo.merge(partition, offset, Math::max);
  }

  boolean hasRead(EndOffsets poll) {
    return poll.ends.entrySet().stream().allMatch(end -> next(end.getKey()) >= end.getValue());
  }

  /** Notes that the reader had nothing to do when the broker answered again. */
  void idleBefore(EndOffsets poll) {
    poll.ends.forEach(
        (partition, end) -> {
          long next = next(partition);
          Stall before = stalls.remove(partition);
          int polls = before != null && before.offset == next ? before.polls + 1 : 1;
          if (next < end && polls >= (end - next == 1 ? IDLE_POLLS_FOR_ONE_OFFSET : IDLE_POLLS)) {
            skipTo(partition, end);
          } else if (next < end) {
            stalls.put(partition, new Stall(next, polls));
          }
        });
  }

  /** The next offset to read. Any thread may call it. */
  long next(int partition) {
    RecordMark record = lastRead.get(partition);
    return Math.max(
        skippedTo.getOrDefault(partition, 0L), record == null ? 0 : record.offset() + 1);
  }
}
