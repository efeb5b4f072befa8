package org.bonestream.job.live;

import java.util.Objects;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.bonestream.job.event.SourceEvent.GapFound;
import org.bonestream.job.live.TopicLog.OffsetRange;
import org.bonestream.job.live.TopicLog.TopicFacts;
import org.bonestream.take.LogPosition;
import org.jspecify.annotations.Nullable;

/**
 * Checks a saved offset against the broker, and finds where to go on if it no longer holds. No
 * message that was read is read again, and none is passed over without a {@link GapFound}.
 */
final class OffsetCheck {
  /** The split to go on with, and what was lost on the way to it. */
  record CheckedSplit(LandmarkSplit split, @Nullable GapFound gap) {}

  private final TopicLog log;
  private final TopicFacts topic;
  private final LandmarkSplit saved;
  private final int partition;
  private final long offset;

  private OffsetCheck(TopicLog log, TopicFacts topic, LandmarkSplit saved) {
    this.log = log;
    this.topic = topic;
    this.saved = saved;
    partition = saved.getPartition();
    offset = saved.getStartingOffset();
  }

  static CheckedSplit check(TopicLog log, TopicFacts topic, LandmarkSplit saved) {
    return new OffsetCheck(log, topic, saved).check();
  }

  private CheckedSplit check() {
    if (!saved.getTopic().equals(topic.name())) {
      String cause = "the job now reads the topic %s, so what it had not read of %s is left out";
      return absent(saved, cause.formatted(topic.name(), saved.partitionName()));
    }
    if (partition >= topic.partitions()) {
      return checkMissingPartition();
    }
    OffsetRange range = log.range(partition);
    if (offset < 0) {
      // A real offset in place of "earliest" shows expiry even if nothing is ever read.
      return new CheckedSplit(at(range.start(), range), null);
    }
    TopicIdentity identity = saved.identity();
    if (identity != null && !identity.equals(topic.identity())) {
      return startOver(range);
    }
    if (offset < range.start()) {
      return goOn(
          range.start(),
          range,
          "%s of %s expired or %s deleted before the job read %s"
              .formatted(
                  messages(range.start() - offset),
                  saved.partitionName(),
                  range.start() - offset == 1 ? "was" : "were",
                  range.start() - offset == 1 ? "it" : "them"));
    }
    if (offset <= range.end() && lastReadIsStillThere(range)) {
      return new CheckedSplit(at(offset, range), null);
    }
    // The first release saved no ids. Committed offsets go when their topic or cluster does.
    return identity == null && !log.hasCommittedOffset(partition)
        ? startOver(range)
        : goOnAfterTruncation(range);
  }

  private CheckedSplit checkMissingPartition() {
    if (topic.identity().equals(saved.identity())) {
      // A topic never loses partitions, so the broker that answered is behind the others.
      return new CheckedSplit(saved.asAbsent(), null);
    }
    return absent(
        LandmarkSplit.of(
            new KafkaPartitionSplit(
                saved.getTopicPartition(), KafkaPartitionSplit.EARLIEST_OFFSET)),
        "%s, and there is no %s now, so what the job had not read of it is lost"
            .formatted(whatChanged(), saved.partitionName()));
  }

  private CheckedSplit absent(LandmarkSplit split, String cause) {
    boolean isNews = !saved.isAbsent() && offset >= 0;
    return new CheckedSplit(split.asAbsent(), isNews ? gap(cause, false) : null);
  }

  private CheckedSplit startOver(OffsetRange range) {
    String cause =
        "%s, so %s is read from its beginning, and what the job had not read of the old one is lost"
            .formatted(whatChanged(), saved.partitionName());
    // A log that still has its first message has cut the start off no take.
    boolean cutsTakes = range.start() > 0 && range.start() < range.end();
    return new CheckedSplit(at(range.start(), range), gap(cause, cutsTakes));
  }

  private String whatChanged() {
    TopicIdentity identity = saved.identity();
    if (identity == null) {
      return "the saved offsets are from another Kafka cluster or an earlier topic " + topic.name();
    }
    return identity.clusterId().equals(topic.identity().clusterId())
        ? "the topic " + topic.name() + " was deleted and created again"
        : "the saved offsets are from another Kafka cluster (%s, not %s)"
            .formatted(identity.clusterId(), topic.identity().clusterId());
  }

  /** New messages may have pushed the end of a truncated log past the saved offset again. */
  private boolean lastReadIsStillThere(OffsetRange range) {
    RecordMark lastRead = saved.lastRead();
    if (lastRead == null || lastRead.offset() < range.start()) {
      return true;
    }
    RecordMark found = log.firstRecord(partition, lastRead.offset(), offset);
    // Compaction leaves an offset empty.
    return found == null || found.equals(lastRead);
  }

  /** Finds the first record that was appended after the last one read, by binary search. */
  private CheckedSplit goOnAfterTruncation(OffsetRange range) {
    // A broker loses records only when it stops, so those of its present epoch are new.
    RecordMark lastRead =
        Objects.requireNonNullElse(
            saved.lastRead(),
            new RecordMark(offset - 1, range.leaderEpoch() - 1, LogPosition.NO_TIME));
    long low = range.start();
    long high = Math.min(offset, range.end());
    while (low < high) {
      long middle = low + (high - low) / 2;
      RecordMark found = log.firstRecord(partition, middle, high);
      if (found == null || found.wasAppendedAfter(lastRead)) {
        high = middle;
      } else {
        low = found.offset() + 1;
      }
    }
    return goOn(
        low,
        range,
        ("the broker lost the end of %s, as in a power cut: %s that the job had read, and any"
                + " that came after")
            .formatted(saved.partitionName(), messages(offset - low)));
  }

  private CheckedSplit goOn(long from, OffsetRange range, String cause) {
    return new CheckedSplit(at(from, range), gap(cause, from < range.end()));
  }

  private LandmarkSplit at(long next, OffsetRange range) {
    RecordMark before = saved.lastRead();
    if (before == null || next != offset || !topic.identity().equals(saved.identity())) {
      before = next > range.start() ? log.firstRecord(partition, next - 1, next) : null;
    }
    return new LandmarkSplit(saved.getTopicPartition(), next, topic.identity(), before, false);
  }

  private GapFound gap(String cause, boolean messagesFollow) {
    String name = saved.partitionName();
    return new GapFound(name, name + "@" + offset, cause, messagesFollow);
  }

  private static String messages(long count) {
    return count + (count == 1 ? " message" : " messages");
  }
}
