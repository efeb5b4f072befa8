package org.bonestream.job.live;

import java.util.Objects;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** A partition and the next offset to read, with what it takes to check that offset later. */
final class LandmarkSplit extends KafkaPartitionSplit {
  private final @Nullable TopicIdentity identity;
  private final @Nullable RecordMark lastRead;
  private final boolean absent;

  LandmarkSplit(
      TopicPartition partition,
      long offset,
      @Nullable TopicIdentity identity,
      @Nullable RecordMark lastRead,
      boolean absent) {
    super(partition, offset);
    this.identity = identity;
    this.lastRead = lastRead;
    this.absent = absent;
  }

  /** The connector's own splits come from its enumerator, and from the first release's state. */
  static LandmarkSplit of(KafkaPartitionSplit split) {
    return split instanceof LandmarkSplit own
        ? own
        : new LandmarkSplit(
            split.getTopicPartition(), split.getStartingOffset(), null, null, false);
  }

  /** Null until the split has been checked against the broker. */
  @Nullable TopicIdentity identity() {
    return identity;
  }

  /** The record before the offset, if one is known. */
  @Nullable RecordMark lastRead() {
    return lastRead;
  }

  /**
   * Whether the job's topic has no such partition, which has been reported. The split is kept,
   * since the connector's enumerator never assigns a partition twice, should it come back.
   */
  boolean isAbsent() {
    return absent;
  }

  LandmarkSplit asAbsent() {
    return new LandmarkSplit(getTopicPartition(), getStartingOffset(), identity, lastRead, true);
  }

  /** The split once this record has been read; the same split for null. */
  LandmarkSplit after(@Nullable RecordMark record) {
    return record == null
        ? this
        : new LandmarkSplit(getTopicPartition(), record.offset() + 1, identity, record, absent);
  }

  /** As in {@link org.bonestream.take.LogPosition}. */
  String partitionName() {
    return getTopic() + "/" + getPartition();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof LandmarkSplit split
        && super.equals(split)
        && Objects.equals(identity, split.identity)
        && Objects.equals(lastRead, split.lastRead)
        && absent == split.absent;
  }

  @Override
  public int hashCode() {
    return super.hashCode();
  }
}
