package org.bonestream.job.live;

import java.util.HashMap;
import java.util.Map;

/** Tells whether a reader has read all that its partitions held at some moment. */
final class OffsetProgress {
  /**
   * Some offsets hold no record: transaction markers, aborted or deleted messages. A reader that
   * has nothing to do at this many looks in a row, while the broker answers, has passed them.
   */
  private static final int IDLE_LOOKS = 50;

  /** A single one is nearly always the marker that ends a transaction. */
  private static final int IDLE_LOOKS_FOR_ONE = 3;

  /** The partitions' end offsets at a time of the wall clock. */
  record Look(long timeMs, Map<Integer, Long> ends) {}

  private record Stall(long offset, int looks) {}

  private final Map<Integer, Long> nextOffsets;
  private final Map<Integer, Stall> stalls = new HashMap<>();

  /** {@code nextOffsets} is kept up to date by the reader. */
  OffsetProgress(Map<Integer, Long> nextOffsets) {
    this.nextOffsets = nextOffsets;
  }

  void startAt(int partition, long offset) {
    nextOffsets.merge(partition, Math.max(0, offset), Math::max);
  }

  boolean hasRead(Look look) {
    return look.ends.entrySet().stream().allMatch(end -> next(end.getKey()) >= end.getValue());
  }

  /** Notes that the reader had nothing to do when the broker answered again. */
  void idleBefore(Look look) {
    look.ends.forEach(
        (partition, end) -> {
          long next = next(partition);
          Stall before = stalls.remove(partition);
          int looks = before != null && before.offset == next ? before.looks + 1 : 1;
          if (next < end && looks >= (end - next == 1 ? IDLE_LOOKS_FOR_ONE : IDLE_LOOKS)) {
            nextOffsets.put(partition, end);
          } else if (next < end) {
            stalls.put(partition, new Stall(next, looks));
          }
        });
  }

  private long next(int partition) {
    return nextOffsets.getOrDefault(partition, 0L);
  }
}
