package org.bonestream.job.live;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.InputStatus;
import org.bonestream.job.InputEvent;
import org.jspecify.annotations.Nullable;

/**
 * Reads Kafka, and marks in the stream each time it has read all that the broker held a moment ago.
 * Waits are counted by these marks and not by the wall clock, so that lag, a restart or a broker
 * that is down never looks like a silent performer.
 */
final class CaughtUpReader implements SourceReader<InputEvent, KafkaPartitionSplit> {
  private final SourceReader<InputEvent, KafkaPartitionSplit> kafka;
  private final OffsetProgress backlog;
  private final EndOffsetPoller watch;
  private final AtomicReference<OffsetProgress.@Nullable Look> fresh = new AtomicReference<>();
  private volatile CompletableFuture<Void> available = new CompletableFuture<>();
  private @Nullable CompletableFuture<Void> hooked;
  private OffsetProgress.@Nullable Look goal;

  CaughtUpReader(
      SourceReader<InputEvent, KafkaPartitionSplit> kafka,
      OffsetProgress backlog,
      EndOffsetPoller watch) {
    this.kafka = kafka;
    this.backlog = backlog;
    this.watch = watch;
  }

  @Override
  public void start() {
    kafka.start();
    watch.start(
        look -> {
          fresh.set(look);
          wake();
        });
  }

  @Override
  public InputStatus pollNext(ReaderOutput<InputEvent> out) throws Exception {
    InputStatus status = kafka.pollNext(out);
    boolean idle = status == InputStatus.NOTHING_AVAILABLE;
    OffsetProgress.Look look = fresh.get() == null ? null : fresh.getAndSet(null);
    if (look != null && goal != null && idle) {
      backlog.idleBefore(goal);
    }
    if (look != null || idle) {
      markIfCaughtUp(out);
    }
    if (look != null && goal == null) {
      goal = look;
      markIfCaughtUp(out);
    }
    return status;
  }

  private void markIfCaughtUp(ReaderOutput<InputEvent> out) {
    if (goal != null && backlog.hasRead(goal)) {
      out.collect(
          InputEvent.of(
              InputEvent.InputKind.CAUGHT_UP,
              "",
              ByteBuffer.allocate(Long.BYTES).putLong(goal.timeMs()).array()));
      goal = null;
    }
  }

  /** Not {@code anyOf}, which would leak an entry on the idle reader's future at every call. */
  @Override
  public CompletableFuture<Void> isAvailable() {
    // Flink may still wait on the future that it got before.
    CompletableFuture<Void> either = available.isDone() ? new CompletableFuture<>() : available;
    available = either;
    CompletableFuture<Void> records = kafka.isAvailable();
    if (records.isDone() || fresh.get() != null) {
      wake();
    } else if (records != hooked) {
      hooked = records;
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
      backlog.startAt(split.getPartition(), split.getStartingOffset());
      watch.add(split.getTopicPartition());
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
    watch.close();
    kafka.close();
  }
}
