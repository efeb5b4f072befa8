package org.bonestream.job.live;

import org.jspecify.annotations.Nullable;

/**
 * What the broker holds of the job's topic now. Methods throw {@link
 * org.apache.kafka.common.KafkaException} if it does not answer.
 */
interface TopicLog {
  /** The topic as the broker describes it. */
  record TopicFacts(String name, TopicIdentity identity, int partitions) {}

  /** A partition holds the offsets from {@code start} up to, but not including, {@code end}. */
  record OffsetRange(long start, long end, int leaderEpoch) {}

  TopicFacts describe();

  OffsetRange range(int partition);

  /** The first record at or after {@code offset} and before {@code end}, if there is one. */
  @Nullable RecordMark firstRecord(int partition, long offset, long end);

  /** Whether the job's consumer group has ever committed an offset of this very partition. */
  boolean hasCommittedOffset(int partition);
}
