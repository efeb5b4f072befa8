package org.bonestream.job.live;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.TreeMap;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.kafka.common.TopicPartition;
import org.bonestream.job.live.OffsetCheck.CheckedSplit;
import org.bonestream.job.live.TopicLog.TopicFacts;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OffsetCheckTest {
  private static final TopicPartition PARTITION = new TopicPartition("landmarks", 1);
  private static final TopicIdentity IDS = new TopicIdentity("cluster", "topic");

  /** One partition's log, which the test changes as a broker would. */
  private static final class ListLog implements TopicLog {
    final TreeMap<Long, RecordMark> records = new TreeMap<>();
    TopicFacts facts = new TopicFacts("landmarks", IDS, 2);
    long start;
    long end;
    int epoch;
    boolean committed;

    void append(int count, long appendMs) {
      for (int i = 0; i < count; i++, end++) {
        records.put(end, new RecordMark(end, epoch, appendMs));
      }
    }

    void cutAndRestart(long newEnd) {
      records.tailMap(newEnd).clear();
      end = newEnd;
      epoch++;
    }

    @Override
    public TopicFacts describe() {
      return facts;
    }

    @Override
    public OffsetRange range(int partition) {
      return new OffsetRange(start, end, epoch);
    }

    @Override
    public RecordMark firstRecord(int partition, long offset, long before) {
      assertThat(offset).isBetween(start, end - 1);
      assertThat(before).isLessThanOrEqualTo(end);
      return records.subMap(offset, before).values().stream().findFirst().orElse(null);
    }

    @Override
    public boolean hasCommittedOffset(int partition) {
      return committed;
    }
  }

  private final ListLog log = new ListLog();

  /** The split goes through its stored form, as it does at a restore. */
  private CheckedSplit check(KafkaPartitionSplit split) throws IOException {
    SplitSerializer serializer = new SplitSerializer();
    LandmarkSplit restored =
        serializer.deserialize(serializer.getVersion(), serializer.serialize(split));
    assertThat(restored).isEqualTo(LandmarkSplit.of(split));
    CheckedSplit checked = OffsetCheck.check(log, log.describe(), restored);
    assertThat(OffsetCheck.check(log, log.describe(), checked.split()))
        .as("a second check finds nothing more")
        .isEqualTo(new CheckedSplit(checked.split(), null));
    return checked;
  }

  private LandmarkSplit fresh() throws IOException {
    return check(new KafkaPartitionSplit(PARTITION, KafkaPartitionSplit.EARLIEST_OFFSET)).split();
  }

  private LandmarkSplit readTo(long offset) throws IOException {
    return fresh().after(log.records.get(offset - 1));
  }

  private static LandmarkSplit ofFirstRelease(long offset) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutputStream out = new DataOutputStream(bytes);
    out.writeUTF(PARTITION.topic());
    out.writeInt(PARTITION.partition());
    out.writeLong(offset);
    out.writeLong(Long.MIN_VALUE);
    return new SplitSerializer().deserialize(0, bytes.toByteArray());
  }

  private static void assertGoesOn(CheckedSplit checked, long offset, String... cause) {
    assertThat(checked.split().getStartingOffset()).isEqualTo(offset);
    assertThat(checked.split().isAbsent()).isFalse();
    if (cause.length == 0) {
      assertThat(checked.gap()).isNull();
    } else {
      assertThat(checked.gap().cause()).contains(cause);
      assertThat(checked.gap().partition()).isEqualTo("landmarks/1");
    }
  }

  @Test
  void aWholeLogGoesOnInSilenceThroughRestartsExpiryAndCompaction() throws IOException {
    log.append(100, 1000);
    LandmarkSplit saved = readTo(100);
    log.cutAndRestart(100);
    log.append(10, 2000);
    assertGoesOn(check(saved), 100);
    log.records.remove(99L);
    assertGoesOn(check(saved), 100);
    log.start = 100;
    assertGoesOn(check(saved), 100);
  }

  @Test
  void expiryIsCountedEvenOnAPartitionThatWasNeverRead() throws IOException {
    log.append(5, 1000);
    log.start = 5;
    LandmarkSplit saved = fresh();
    log.append(100, 2000);
    log.start = 45;
    assertGoesOn(check(saved), 45, "40 messages", "expired");
    assertThat(check(saved).gap().source()).isEqualTo("landmarks/1@5");
    assertThat(check(saved).gap().messagesFollow()).isTrue();
    log.start = 105;
    assertThat(check(saved).gap().messagesFollow()).isFalse();
  }

  /** The new messages' clock is right, set back, or not the broker's at all. */
  @ParameterizedTest
  @CsvSource({"1000, 2000", "1000, 5", "-1, -1"})
  void aTruncatedLogGoesOnAtItsFirstNewMessage(long beforeMs, long afterMs) throws IOException {
    for (int kept : List.of(0, 1, 63, 99)) {
      for (int added : List.of(0, 1, 100 - kept, 500)) {
        log.cutAndRestart(0);
        log.append(100, beforeMs);
        LandmarkSplit saved = readTo(100);
        log.cutAndRestart(kept);
        log.append(added, afterMs);
        assertGoesOn(check(saved), kept, "lost the end", ": " + (100 - kept) + " message");
      }
    }
  }

  @Test
  void aBrokerFromABackupHasOldEpochsButNewTimes() throws IOException {
    log.append(50, 1000);
    log.epoch = 7;
    log.append(50, 2000);
    LandmarkSplit saved = readTo(100);
    log.epoch = 0;
    log.cutAndRestart(50);
    log.append(80, 3000);
    assertGoesOn(check(saved), 50, "lost the end");
  }

  @Test
  void aSecondCutIsSeenBeforeAnythingMoreIsRead() throws IOException {
    log.append(100, 1000);
    LandmarkSplit saved = readTo(100);
    log.cutAndRestart(80);
    LandmarkSplit repaired = check(saved).split();
    log.cutAndRestart(70);
    log.append(50, 2000);
    assertGoesOn(check(repaired), 70, "10 messages");
  }

  @ParameterizedTest
  @CsvSource({"other, new, another Kafka cluster", "cluster, new, deleted and created again"})
  void anotherLogIsReadFromItsBeginning(String cluster, String topic, String cause)
      throws IOException {
    log.append(100, 1000);
    LandmarkSplit saved = readTo(50);
    log.facts = new TopicFacts("landmarks", new TopicIdentity(cluster, topic), 2);
    assertGoesOn(check(saved), 0, cause);
    assertThat(check(saved).gap().messagesFollow()).isFalse();
  }

  @Test
  void aPartitionThatTheNewTopicLacksIsReadWholeOnceItIsAdded() throws IOException {
    log.append(100, 1000);
    LandmarkSplit saved = readTo(50);
    TopicIdentity recreated = new TopicIdentity("cluster", "new");
    log.facts = new TopicFacts("landmarks", recreated, 1);
    CheckedSplit missing = check(saved);
    assertThat(missing.split().isAbsent()).isTrue();
    assertThat(missing.gap().cause()).contains("no landmarks/1 now");
    log.facts = new TopicFacts("landmarks", recreated, 2);
    assertGoesOn(check(missing.split()), 0);
  }

  @Test
  void aTopicThatIsLeftAndTakenUpAgainGoesOnWhereItWas() throws IOException {
    log.append(100, 1000);
    LandmarkSplit saved = readTo(50);
    log.facts = new TopicFacts("frames", new TopicIdentity("cluster", "new"), 2);
    CheckedSplit left = check(saved);
    assertThat(left.split().isAbsent()).isTrue();
    assertThat(left.gap().cause()).contains("now reads the topic frames");
    log.facts = new TopicFacts("landmarks", IDS, 2);
    assertGoesOn(check(left.split()), 50);
  }

  @Test
  void theFirstReleasesOffsetsAreTrustedWithinTheLog() throws IOException {
    log.append(100, 1000);
    assertThat(check(ofFirstRelease(100))).isEqualTo(new CheckedSplit(readTo(100), null));
    assertGoesOn(check(ofFirstRelease(KafkaPartitionSplit.EARLIEST_OFFSET)), 0);
  }

  @Test
  void pastTheEndTheConsumerGroupTellsACutFromAnotherLog() throws IOException {
    log.append(100, 1000);
    log.cutAndRestart(80);
    log.append(5, 2000);
    assertGoesOn(check(ofFirstRelease(100)), 0, "another Kafka cluster or an earlier topic");
    log.committed = true;
    assertGoesOn(check(ofFirstRelease(100)), 80, "lost the end");
  }
}
