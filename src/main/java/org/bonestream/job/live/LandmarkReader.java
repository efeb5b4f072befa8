package org.bonestream.job.live;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.util.IOUtils;
import org.apache.kafka.common.TopicPartition;
import org.bonestream.job.event.SourceEvent;
import org.bonestream.job.event.SourceEvent.CaughtUp;
import org.bonestream.job.event.SourceEvent.GapFound;
import org.bonestream.job.live.OffsetCheck.CheckedSplit;
import org.bonestream.job.live.OffsetProgress.EndOffsets;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Wraps the connector's reader, which gets a split only once {@link OffsetCheck} has passed it.
 *
 * <p>It also marks in the stream each time it has read all that the broker held a moment ago. Waits
 * are counted by these marks and not by the wall clock, so that lag, a restart or a broker that is
 * down never looks like a silent performer.
 */
final class LandmarkReader implements SourceReader<SourceEvent, KafkaPartitionSplit> {
  private static final Logger LOG = LoggerFactory.getLogger(LandmarkReader.class);

  private final SourceReader<SourceEvent, KafkaPartitionSplit> kafka;
  private final Map<Integer, RecordMark> lastRead;
  private final OffsetProgress progress;
  private final LagMeter lag;
  private final BrokerPoller poller;
  private final ReaderHeartbeat heartbeat;

  // Each split is in one of these three, and checkpoints hold them all.
  private final Map<TopicPartition, LandmarkSplit> unchecked = new HashMap<>();
  private final Map<TopicPartition, LandmarkSplit> absent = new HashMap<>();
  private final List<LandmarkSplit> reading = new ArrayList<>();

  // These come from the poller's thread.
  private final Queue<CheckedSplit> checks = new ConcurrentLinkedQueue<>();
  private final AtomicReference<@Nullable EndOffsets> latestPoll = new AtomicReference<>();
  private volatile @Nullable IOException failure;

  private volatile CompletableFuture<Void> available = new CompletableFuture<>();
  private @Nullable CompletableFuture<Void> awaitedRecords;
  private @Nullable EndOffsets pendingPoll;
  private boolean hasUntoldCheckpoint;

  /** {@code lastRead} is by partition, and is kept up to date by {@code kafka}'s deserializer. */
  LandmarkReader(
      SourceConfig config,
      SourceReaderContext context,
      SourceReader<SourceEvent, KafkaPartitionSplit> kafka,
      Map<Integer, RecordMark> lastRead) {
    this.kafka = kafka;
    this.lastRead = lastRead;
    progress = new OffsetProgress(lastRead);
    lag = new LagMeter(progress::next, lastRead);
    poller =
        new BrokerPoller(
            new KafkaTopicLog(config.kafka(), config.consumerGroup()), lastRead, new PollInbox());
    heartbeat = new ReaderHeartbeat(config, context, lag, poller::problem);
  }

  private final class PollInbox implements BrokerPoller.PollListener {
    @Override
    public void checked(CheckedSplit checked) {
      if (!checked.split().isAbsent()) {
        progress.skipTo(checked.split().getPartition(), checked.split().getStartingOffset());
      }
      checks.add(checked);
      wake();
    }

    @Override
    public void polled(EndOffsets ends) {
      lag.add(ends);
      latestPoll.set(ends);
      wake();
    }

    @Override
    public void failed(IOException cause) {
      failure = cause;
      wake();
    }
  }

  @Override
  public void start() {
    kafka.start();
    poller.start();
    heartbeat.start();
  }

  @Override
  public InputStatus pollNext(ReaderOutput<SourceEvent> out) throws Exception {
    if (failure != null) {
      throw failure;
    }
    for (CheckedSplit checked = checks.poll(); checked != null; checked = checks.poll()) {
      apply(checked, out);
    }
    InputStatus status = kafka.pollNext(out);
    boolean idle = status == InputStatus.NOTHING_AVAILABLE;
    EndOffsets ends = latestPoll.get() == null ? null : latestPoll.getAndSet(null);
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

  /** No checkpoint can come in between, so none holds a repaired offset without its gap. */
  private void apply(CheckedSplit checked, ReaderOutput<SourceEvent> out) {
    GapFound gap = checked.gap();
    if (gap != null) {
      LOG.warn("{}: {}", gap.source(), gap.cause());
      out.collect(gap);
    }
    LandmarkSplit split = checked.split();
    unchecked.remove(split.getTopicPartition());
    absent.remove(split.getTopicPartition());
    if (split.isAbsent()) {
      absent.put(split.getTopicPartition(), split);
    } else {
      reading.add(split);
      kafka.addSplits(List.of(split));
    }
    tellOfCheckpoint();
  }

  private void markIfCaughtUp(ReaderOutput<SourceEvent> out) {
    if (!unchecked.isEmpty()) {
      pendingPoll = null;
    } else if (pendingPoll != null && progress.hasRead(pendingPoll)) {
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
    if (records.isDone() || latestPoll.get() != null || !checks.isEmpty() || failure != null) {
      wake();
    } else if (records != awaitedRecords) {
      awaitedRecords = records;
      var unused = records.whenComplete((nothing, cause) -> wake());
    }
    return either;
  }

  private void wake() {
    available.complete(null);
  }

  @Override
  public void addSplits(List<KafkaPartitionSplit> splits) {
    for (KafkaPartitionSplit given : splits) {
      LandmarkSplit split = LandmarkSplit.of(given);
      unchecked.put(split.getTopicPartition(), split);
      poller.add(split);
    }
  }

  @Override
  public List<KafkaPartitionSplit> snapshotState(long checkpointId) {
    // The connector notes which offsets to commit to the consumer group.
    var unused = kafka.snapshotState(checkpointId);
    List<KafkaPartitionSplit> splits = new ArrayList<>(unchecked.values());
    splits.addAll(absent.values());
    reading.forEach(split -> splits.add(split.after(lastRead.get(split.getPartition()))));
    return splits;
  }

  @Override
  public void notifyCheckpointComplete(long checkpointId) throws Exception {
    kafka.notifyCheckpointComplete(checkpointId);
    hasUntoldCheckpoint = true;
    tellOfCheckpoint();
  }

  /** A reader is not well before it reads, so the news waits until its splits are checked. */
  private void tellOfCheckpoint() {
    if (hasUntoldCheckpoint && unchecked.isEmpty()) {
      hasUntoldCheckpoint = false;
      heartbeat.checkpointCompleted();
    }
  }

  @Override
  public void notifyNoMoreSplits() {
    kafka.notifyNoMoreSplits();
  }

  @Override
  public void close() throws Exception {
    IOUtils.closeAll(heartbeat, poller, kafka);
  }
}
