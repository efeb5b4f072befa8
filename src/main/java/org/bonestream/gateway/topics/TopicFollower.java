package org.bonestream.gateway.topics;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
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
 * Follows a topic on a thread of its own, in no consumer group. It outlasts a broker that is down
 * and a topic that is not there yet.
 */
public final class TopicFollower implements AutoCloseable {
  static final long WHOLE_TOPIC = Long.MAX_VALUE;

  private static final Logger LOG = LoggerFactory.getLogger(TopicFollower.class);
  private static final Duration POLL = Duration.ofMillis(250);
  private static final Duration REQUEST = Duration.ofSeconds(5);
  private static final long SEARCH_NANOS = TimeUnit.SECONDS.toNanos(2);

  private final KafkaConsumer<byte[], byte[]> consumer;
  private final String topic;
  private final long backlog;
  private final BooleanSupplier wanted;
  private final Reader reader;
  private final Thread thread;

  /** Where each partition ended when it was first read. */
  private final Map<TopicPartition, Long> ends = new HashMap<>();

  private boolean started;
  private long searchedAt;
  private volatile boolean caughtUp;

  /** Takes each record that has a value; {@code old} says that it is part of the backlog. */
  @FunctionalInterface
  public interface Reader {
    void read(ConsumerRecord<byte[], byte[]> record, boolean old);
  }

  /**
   * Starts to read.
   *
   * @param backlog how many old records of each partition to start with
   * @param wanted while this is false, nothing is fetched, and what passes is never read
   */
  public TopicFollower(
      Map<String, String> kafka,
      String topic,
      long backlog,
      BooleanSupplier wanted,
      Reader reader) {
    Map<String, Object> properties = new HashMap<>(kafka);
    properties.remove("group.id");
    properties.put("client.id", "bonestream-gateway-" + topic);
    properties.put("enable.auto.commit", "false");
    properties.putIfAbsent("isolation.level", "read_committed");
    properties.put("allow.auto.create.topics", "false");
    properties.put("auto.offset.reset", "earliest");
    properties.put("fetch.max.wait.ms", Long.toString(POLL.toMillis()));
    consumer =
        new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    this.topic = topic;
    this.backlog = backlog;
    this.wanted = wanted;
    this.reader = reader;
    thread = new Thread(this::follow, "gateway-" + topic);
    thread.setDaemon(true);
    thread.start();
  }

  /** Waits until the backlog is read, after which no new record is missed while it is wanted. */
  public synchronized boolean awaitCaughtUp(Duration patience) throws InterruptedException {
    notifyAll();
    long deadline = System.nanoTime() + patience.toNanos();
    while (!caughtUp && deadline - System.nanoTime() > 0) {
      TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
    }
    return caughtUp;
  }

  @Override
  public void close() {
    thread.interrupt();
  }

  private void follow() {
    try (consumer) {
      try {
        while (true) {
          awaitWanted();
          step();
        }
      } catch (InterruptedException | InterruptException e) {
        Thread.interrupted(); // Lets the consumer close in good order.
      }
    }
  }

  private synchronized void awaitWanted() throws InterruptedException {
    while (!wanted.getAsBoolean()) {
      caughtUp = false;
      started = false;
      ends.clear();
      consumer.unsubscribe();
      wait();
    }
  }

  private void step() throws InterruptedException {
    try {
      if (!started || ends.isEmpty() || System.nanoTime() - searchedAt > SEARCH_NANOS) {
        findPartitions();
      }
      if (!caughtUp && isPastBacklog()) {
        synchronized (this) {
          caughtUp = true;
          notifyAll();
        }
      }
      if (ends.isEmpty()) {
        Thread.sleep(POLL.toMillis());
      } else {
        consumer.poll(POLL).forEach(this::read);
      }
    } catch (InterruptException e) {
      throw e;
    } catch (KafkaException e) {
      LOG.warn("cannot read {}: {}", topic, e.getMessage());
      Thread.sleep(POLL.toMillis());
    }
  }

  private boolean isPastBacklog() {
    return ends.entrySet().stream()
        .allMatch(end -> consumer.position(end.getKey(), REQUEST) >= end.getValue());
  }

  private void findPartitions() {
    searchedAt = System.nanoTime();
    List<TopicPartition> found = new ArrayList<>();
    for (PartitionInfo info : consumer.partitionsFor(topic, REQUEST)) {
      found.add(new TopicPartition(topic, info.partition()));
    }
    found.removeAll(ends.keySet());
    if (!found.isEmpty()) {
      Map<TopicPartition, Long> first = consumer.beginningOffsets(found, REQUEST);
      // A partition that appears later holds only what is new.
      Map<TopicPartition, Long> last = started ? first : consumer.endOffsets(found, REQUEST);
      ends.putAll(last);
      consumer.assign(ends.keySet());
      last.forEach(
          (partition, end) ->
              consumer.seek(partition, Math.max(first.getOrDefault(partition, 0L), end - backlog)));
    }
    started = true;
  }

  private void read(ConsumerRecord<byte[], byte[]> record) {
    try {
      if (record.value() != null) {
        long end = ends.getOrDefault(new TopicPartition(topic, record.partition()), 0L);
        reader.read(record, record.offset() < end);
      }
    } catch (BadInputException e) {
      LOG.debug("{}/{}@{}: {}", topic, record.partition(), record.offset(), e.getMessage());
    } catch (RuntimeException e) {
      LOG.warn("{}/{}@{} was passed over", topic, record.partition(), record.offset(), e);
    }
  }
}
