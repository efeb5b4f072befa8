package org.bonestream.cli.serve;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.bonestream.cli.console.Terminal;
import org.bonestream.common.BadInputException;
import org.bonestream.message.JobHealth;
import org.bonestream.message.Reject;
import org.bonestream.message.StatusMessage;
import org.bonestream.message.TakeRecord;
import org.bonestream.message.Topics;
import org.bonestream.settings.Settings;

/** Follows what the job announces from now on: heartbeats, takes and rejects. */
final class JobMonitor implements AutoCloseable {
  /** A broken producer can send thousands of bad messages a second. */
  private static final Duration REJECT_PRINT_INTERVAL = Duration.ofSeconds(5);

  private final Consumer<byte[], byte[]> consumer;
  private final Topics topics;
  private final PrintWriter err;
  private final JobHealth health;
  private long quietUntilNanos = System.nanoTime();

  JobMonitor(Settings settings, PrintWriter err) {
    this.err = err;
    health = new JobHealth(settings.job().name());
    topics = settings.kafka().topics();
    Map<String, Object> properties = new HashMap<>(settings.kafka().clientProperties());
    properties.remove("group.id");
    properties.put("isolation.level", "read_committed");
    consumer =
        new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    List<TopicPartition> partitions = new ArrayList<>();
    for (String topic : List.of(topics.status(), topics.takes(), topics.rejects())) {
      // A topic that was just created takes a moment to be known to every broker.
      for (int tries = 0; tries < 100 && consumer.partitionsFor(topic).isEmpty(); tries++) {
        LockSupport.parkNanos(50_000_000);
      }
      consumer
          .partitionsFor(topic)
          .forEach(each -> partitions.add(new TopicPartition(topic, each.partition())));
    }
    consumer.assign(partitions);
    consumer.seekToEnd(partitions);
    partitions.forEach(consumer::position);
  }

  JobHealth.JobReport health() {
    return health.report(System.currentTimeMillis());
  }

  /** Waits a moment, prints rejects, and returns the takes that have come. */
  List<TakeRecord> poll() {
    List<TakeRecord> takes = new ArrayList<>();
    for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(250))) {
      byte[] value = record.value() == null ? new byte[0] : record.value();
      try {
        if (record.topic().equals(topics.status())) {
          health.accept(StatusMessage.fromJson(value), System.currentTimeMillis());
        } else if (record.topic().equals(topics.takes())) {
          takes.add(TakeRecord.fromJson(value));
        } else if (System.nanoTime() - quietUntilNanos >= 0) {
          quietUntilNanos = System.nanoTime() + REJECT_PRINT_INTERVAL.toNanos();
          Reject reject = Reject.fromJson(value);
          err.println(
              Terminal.printable(
                  "rejected: "
                      + reject.source()
                      + ": "
                      + reject.cause()
                      + " (all are on the topic "
                      + topics.rejects()
                      + ")"));
        }
      } catch (BadInputException e) {
        err.println("warning: " + record.topic() + "@" + record.offset() + ": " + e.getMessage());
      }
    }
    takes.removeIf(
        take ->
            take.files() == null
                || take.files().isEmpty()
                || take.frames() == null
                || take.warnings() == null);
    return takes;
  }

  @Override
  public void close() {
    consumer.close(CloseOptions.timeout(Duration.ZERO));
  }
}
