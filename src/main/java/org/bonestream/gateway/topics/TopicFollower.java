package org.bonestream.gateway.topics;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.InvalidOffsetException;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.bonestream.common.BadInputException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Follows a topic on its own thread, in no consumer group. It keeps retrying while the broker is
 * down or the topic does not exist yet.
 */
public final class TopicFollower implements AutoCloseable {
  static final long WHOLE_TOPIC = Long.MAX_VALUE;

  private static final Logger LOG = LoggerFactory.getLogger(TopicFollower.class);
  private static final Duration POLL_TIMEOUT = Duration.ofMillis(250);
  private static final Duration REQUEST_TIMEOUT = Duration.ofSeconds(5);
  private static final long PARTITION_DISCOVERY_NANOS = TimeUnit.SECONDS.toNanos(2);

  private final KafkaConsumer<byte[], byte[]> consumer;
  private final String topic;
  private final long backlog;
  private final BooleanSupplier active;
  private final RecordHandler handler;
  private final Thread thread;

  /** The end offset of each partition when following began. Earlier records are the backlog. */
  private final Map<TopicPartition, Long> backlogEndOffsets = new HashMap<>();

  private boolean started;
  private boolean restartWanted;
  private long lastDiscoveryNanos;
  private volatile boolean caughtUp;

  /**
   * Set by {@link #awaitLatest}, and cleared when the end offsets are about to be fetched again.
   */
  private volatile boolean endWanted;

  /** The offsets that must be reached to be caught up. */
  private final Map<TopicPartition, Long> targetOffsets = new HashMap<>();

  /**
   * Handles each record that has a value. {@code inBacklog} says that it was written before
   * following began.
   */
  @FunctionalInterface
  public interface RecordHandler {
    void handle(ConsumerRecord<byte[], byte[]> record, boolean inBacklog);
  }

  /**
   * Starts to read.
   *
   * @param backlog how many old records of each partition to start with
   * @param active while this is false, nothing is fetched. When it turns true, {@link
   *     #awaitCaughtUp} restarts the reading, with a new backlog.
   */
  public TopicFollower(
      Map<String, String> kafka,
      String topic,
      long backlog,
      BooleanSupplier active,
      RecordHandler handler) {
    Map<String, Object> properties = new HashMap<>(kafka);
    properties.remove("group.id");
    properties.put("client.id", "bonestream-gateway-" + topic);
    properties.put("enable.auto.commit", "false");
    properties.putIfAbsent("isolation.level", "read_committed");
    properties.put("allow.auto.create.topics", "false");
    properties.put("auto.offset.reset", "none");
    properties.put("fetch.max.wait.ms", Long.toString(POLL_TIMEOUT.toMillis()));
    consumer =
        new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    this.topic = topic;
    this.backlog = backlog;
    this.active = active;
    this.handler = handler;
    thread = new Thread(this::follow, "gateway-" + topic);
    thread.setDaemon(true);
    thread.start();
  }

  /**
   * Waits until the backlog is read, and returns false on a timeout. From then on no new record is
   * missed while the follower is active.
   */
  public synchronized boolean awaitCaughtUp(Duration timeout) throws InterruptedException {
    notifyAll();
    long deadline = System.nanoTime() + timeout.toNanos();
    while (!caughtUp && deadline - System.nanoTime() > 0) {
      TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
    }
    return caughtUp;
  }

  /** Like {@link #awaitCaughtUp}, but waits for every record that was written before this call. */
  synchronized boolean awaitLatest(Duration timeout) throws InterruptedException {
    endWanted = true;
    caughtUp = false;
    return awaitCaughtUp(timeout);
  }

  /**
   * Reads the backlog again. The thread may have been waiting for the broker all the while that it
   * was not active, and so have missed that.
   */
  synchronized void requestRestart() {
    restartWanted = true;
    caughtUp = false;
  }

  @Override
  public void close() {
    thread.interrupt();
  }

  private void follow() {
    try (consumer) {
      try {
        while (true) {
          awaitActive();
          pollOnce();
        }
      } catch (InterruptedException | InterruptException e) {
        Thread.interrupted(); // Lets the consumer close in good order.
      }
    }
  }

  private synchronized void awaitActive() throws InterruptedException {
    while (!active.getAsBoolean()) {
      restart();
      wait();
    }
    if (restartWanted) {
      restartWanted = false;
      restart();
    }
  }

  private void restart() {
    caughtUp = false;
    started = false;
    backlogEndOffsets.clear();
    targetOffsets.clear();
    consumer.unsubscribe();
  }

  private void pollOnce() throws InterruptedException {
    try {
      if (!started
          || backlogEndOffsets.isEmpty()
          || System.nanoTime() - lastDiscoveryNanos > PARTITION_DISCOVERY_NANOS) {
        discoverPartitions();
      }
      if (endWanted) {
        fetchTargetOffsets();
      }
      if (!caughtUp && hasReachedTargets()) {
        synchronized (this) {
          caughtUp = !endWanted && !restartWanted;
          notifyAll();
        }
      }
      if (backlogEndOffsets.isEmpty()) {
        Thread.sleep(POLL_TIMEOUT.toMillis());
      } else {
        consumer.poll(POLL_TIMEOUT).forEach(this::dispatch);
      }
    } catch (InterruptException e) {
      throw e;
    } catch (InvalidOffsetException e) {
      // The log was cut or has expired. Reading it from its start would pass old records off as
      // new.
      LOG.warn("{} has changed, and is followed afresh: {}", topic, e.getMessage());
      restart();
    } catch (KafkaException e) {
      LOG.warn("cannot read {}: {}", topic, e.getMessage());
      Thread.sleep(POLL_TIMEOUT.toMillis());
    }
  }

  private void fetchTargetOffsets() {
    endWanted = false;
    try {
      targetOffsets.putAll(consumer.endOffsets(backlogEndOffsets.keySet(), REQUEST_TIMEOUT));
    } catch (KafkaException e) {
      endWanted = true;
      throw e;
    }
  }

  private boolean hasReachedTargets() {
    return targetOffsets.entrySet().stream()
        .allMatch(end -> consumer.position(end.getKey(), REQUEST_TIMEOUT) >= end.getValue());
  }

  private void discoverPartitions() {
    lastDiscoveryNanos = System.nanoTime();
    List<TopicPartition> found = new ArrayList<>();
    for (PartitionInfo info : consumer.partitionsFor(topic, REQUEST_TIMEOUT)) {
      found.add(new TopicPartition(topic, info.partition()));
    }
    found.removeAll(backlogEndOffsets.keySet());
    if (!found.isEmpty()) {
      Map<TopicPartition, Long> first = consumer.beginningOffsets(found, REQUEST_TIMEOUT);
      // A partition that appears later holds only what is new.
      Map<TopicPartition, Long> last =
          started ? first : consumer.endOffsets(found, REQUEST_TIMEOUT);
      backlogEndOffsets.putAll(last);
      targetOffsets.putAll(last);
      consumer.assign(backlogEndOffsets.keySet());
      last.forEach(
          (partition, end) ->
              consumer.seek(partition, Math.max(first.getOrDefault(partition, 0L), end - backlog)));
    }
    started = true;
  }

  private void dispatch(ConsumerRecord<byte[], byte[]> record) {
    try {
      if (record.value() != null) {
        long end =
            backlogEndOffsets.getOrDefault(new TopicPartition(topic, record.partition()), 0L);
        handler.handle(record, record.offset() < end);
      }
    } catch (BadInputException e) {
      LOG.debug("{}/{}@{}: {}", topic, record.partition(), record.offset(), e.getMessage());
    } catch (RuntimeException e) {
      LOG.warn("{}/{}@{} was passed over", topic, record.partition(), record.offset(), e);
    }
  }
}
