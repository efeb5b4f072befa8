package org.bonestream.job.live;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.InputStatus;
import org.bonestream.job.event.SourceEvent;
import org.bonestream.job.event.SourceEvent.CaughtUp;
import org.jspecify.annotations.Nullable;

/**
 * Reads Kafka, and marks in the stream each time it has read all that the broker held a moment ago.
 * Waits are counted by these marks and not by the wall clock, so that lag, a restart or a broker
 * that is down never looks like a silent performer.
 */
final class CaughtUpReader implements SourceReader<SourceEvent, KafkaPartitionSplit> {
  private final SourceReader<SourceEvent, KafkaPartitionSplit> kafka;
  private final OffsetProgress progress;
  private final EndOffsetPoller poller;
  private final AtomicReference<OffsetProgress.@Nullable EndOffsets> latestPoll =
      new AtomicReference<>();
  private volatile CompletableFuture<Void> available = new CompletableFuture<>();
  private @Nullable CompletableFuture<Void> awaitedRecords;
  private OffsetProgress.@Nullable EndOffsets pendingPoll;

  CaughtUpReader(
      SourceReader<SourceEvent, KafkaPartitionSplit> kafka,
      OffsetProgress progress,
      EndOffsetPoller poller) {
    this.kafka = kafka;
    this.progress = progress;
    this.poller = poller;
  }

  @Override
  public void start() {
    kafka.start();
    poller.start(
        ends -> {
          latestPoll.set(ends);
          wake();
        });
  }

  @Override
  public InputStatus pollNext(ReaderOutput<SourceEvent> out) throws Exception {
    InputStatus status = kafka.pollNext(out);
    boolean idle = status == InputStatus.NOTHING_AVAILABLE;
    OffsetProgress.EndOffsets ends = latestPoll.get() == null ? null : latestPoll.getAndSet(null);
    if (ends != null && pendingPoll != null && idle) {
      progress.idleBefore(pendingPoll);
    }
    if (ends != null || idle) {
      markIfCaughtUp(out);
    }
    if (ends != null && pendingPoll == null) {
      pendingPoll = ends;
      markIfCaughtUp(out);
    }
    return status;
  }

  private void markIfCaughtUp(ReaderOutput<SourceEvent> out) {
    if (pendingPoll != null && progress.hasRead(pendingPoll)) {
      out.collect(new CaughtUp(pendingPoll.timeMs()));
      pendingPoll = null;
    }
  }

  /** Not {@code anyOf}, which would leak an entry on the idle reader's future at every call. */
  @Override
  public CompletableFuture<Void> isAvailable() {
    // Flink may still wait on the future that it got before.
    CompletableFuture<Void> either = available.isDone() ? new CompletableFuture<>() : available;
    available = either;
    CompletableFuture<Void> records = kafka.isAvailable();
    if (records.isDone() || latestPoll.get() != null) {
      wake();
    } else if (records != awaitedRecords) {
      awaitedRecords = records;
      var unused = records.whenComplete((nothing, failure) -> wake());
    }
    return either;
  }

  private void wake() {
    available.complete(null);
  }

  @Override
  public void addSplits(List<KafkaPartitionSplit> splits) {
    for (KafkaPartitionSplit split : splits) {
      progress.startAt(split.getPartition(), split.getStartingOffset());
      poller.add(split.getTopicPartition());
    }
    kafka.addSplits(splits);
  }

  @Override
  public List<KafkaPartitionSplit> snapshotState(long checkpointId) {
    return kafka.snapshotState(checkpointId);
  }

  @Override
  public void notifyCheckpointComplete(long checkpointId) throws Exception {
    kafka.notifyCheckpointComplete(checkpointId);
  }

  @Override
  public void notifyNoMoreSplits() {
    kafka.notifyNoMoreSplits();
  }

  @Override
  public void close() throws Exception {
    poller.close();
    kafka.close();
  }
}
