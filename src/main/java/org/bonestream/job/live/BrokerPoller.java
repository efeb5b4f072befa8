package org.bonestream.job.live;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.ListOffsetsResult.ListOffsetsResultInfo;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.bonestream.job.event.SourceEvent.GapFound;
import org.bonestream.job.live.OffsetCheck.CheckedSplit;
import org.bonestream.job.live.OffsetProgress.EndOffsets;
import org.bonestream.job.live.TopicLog.TopicFacts;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Talks to the broker for one reader, on its own thread, since the broker may be down. It checks
 * each split before it is read, and then keeps asking where the partitions end.
 */
final class BrokerPoller implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(BrokerPoller.class);
  private static final long POLL_INTERVAL_MS = 100;
  private static final long DESCRIBE_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final long PROBLEM_AFTER_NANOS = TimeUnit.SECONDS.toNanos(5);
  private static final long CLOSE_TIMEOUT_MS = 2000;

  /** It is called on the poller's thread. */
  interface PollListener {
    void checked(CheckedSplit checked);

    /** It is not called while the broker is away. */
    void polled(EndOffsets ends);

    void failed(IOException failure);
  }

  private final KafkaTopicLog log;
  private final Map<Integer, RecordMark> lastRead;
  private final PollListener listener;
  private final Thread thread = new Thread(this::run, "bonestream-broker-poller");
  private final Queue<LandmarkSplit> unchecked = new ConcurrentLinkedQueue<>();
  private final List<LandmarkSplit> absent = new ArrayList<>();

  /** The splits that are being read, as they stood when the log was last known to be whole. */
  private final Map<Integer, LandmarkSplit> reading = new HashMap<>();

  private final Map<Integer, Integer> leaderEpochs = new HashMap<>();
  private @Nullable TopicFacts topic;
  private long describedNanos;
  private long answeredNanos = System.nanoTime();
  private volatile @Nullable String problem;
  private volatile boolean closed;

  /** It closes {@code log}. {@code lastRead} is kept up to date by the reader. */
  BrokerPoller(KafkaTopicLog log, Map<Integer, RecordMark> lastRead, PollListener listener) {
    this.log = log;
    this.lastRead = lastRead;
    this.listener = listener;
  }

  void add(LandmarkSplit split) {
    unchecked.add(split);
  }

  void start() {
    thread.setDaemon(true);
    thread.start();
  }

  /** Why the topic has been out of reach for some seconds, if it has. */
  @Nullable String problem() {
    return problem;
  }

  private void run() {
    try {
      while (!closed) {
        tryToPoll();
        Thread.sleep(POLL_INTERVAL_MS);
      }
    } catch (InterruptedException | InterruptException e) {
      LOG.debug("The poller is closed", e);
    } catch (IOException e) {
      listener.failed(e);
    } catch (RuntimeException | Error e) {
      listener.failed(new IOException("cannot check the offsets", e));
    } finally {
      Thread.interrupted();
      log.close();
    }
  }

  private void tryToPoll() throws IOException {
    try {
      poll();
      answeredNanos = System.nanoTime();
      problem = null;
    } catch (InterruptException e) {
      throw e;
    } catch (KafkaException e) {
      LOG.debug("The broker does not answer", e);
      if (System.nanoTime() - answeredNanos > PROBLEM_AFTER_NANOS) {
        problem = "the job cannot read its frames from Kafka: " + e.getMessage();
      }
    } finally {
      log.closeConsumer();
    }
  }

  private void poll() throws IOException {
    if (!unchecked.isEmpty() || System.nanoTime() - describedNanos > DESCRIBE_INTERVAL_NANOS) {
      describeAndCheck();
    }
    long nowMs = System.currentTimeMillis();
    Map<Integer, RecordMark> readBefore = Map.copyOf(lastRead);
    Map<Integer, Long> ends = new HashMap<>();
    for (Map.Entry<Integer, ListOffsetsResultInfo> end : log.ends(reading.keySet()).entrySet()) {
      int partition = end.getKey();
      int epoch = end.getValue().leaderEpoch().orElse(0);
      if (leaderEpochs.getOrDefault(partition, epoch) != epoch) {
        failOnGap(log.describe());
      }
      leaderEpochs.put(partition, epoch);
      ends.put(partition, end.getValue().offset());
    }
    reading.replaceAll((partition, split) -> split.after(readBefore.get(partition)));
    listener.polled(new EndOffsets(nowMs, ends));
  }

  private void describeAndCheck() throws IOException {
    TopicFacts now = log.describe();
    if (!now.equals(topic)) {
      failOnGap(now);
      unchecked.addAll(absent);
      absent.clear();
      topic = now;
    }
    for (LandmarkSplit split = unchecked.peek(); split != null; split = unchecked.peek()) {
      CheckedSplit checked = OffsetCheck.check(log, now, split);
      unchecked.remove();
      if (checked.split().isAbsent()) {
        absent.add(checked.split());
      } else {
        reading.put(split.getPartition(), checked.split());
      }
      listener.checked(checked);
    }
    describedNanos = System.nanoTime();
  }

  /**
   * The consumer does not notice a new topic or a truncated log that has already grown past its
   * offset. Failing the task brings the split through the same check as at any restore.
   */
  private void failOnGap(TopicFacts now) throws IOException {
    for (LandmarkSplit split : reading.values()) {
      GapFound gap = OffsetCheck.check(log, now, split).gap();
      if (gap != null) {
        throw new IOException(gap.cause());
      }
    }
  }

  @Override
  public void close() {
    closed = true;
    if (thread.getState() == Thread.State.NEW) {
      log.close();
      return;
    }
    thread.interrupt();
    try {
      thread.join(CLOSE_TIMEOUT_MS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
