package org.bonestream.job.live;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.bonestream.message.Json;
import org.bonestream.settings.KafkaSettings;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps asking the broker where a reader's partitions end. One task also sends the heartbeat. */
final class EndOffsetPoller implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(EndOffsetPoller.class);
  private static final long POLL_INTERVAL_MS = 100;
  private static final long HEARTBEAT_INTERVAL_MS = 2000;
  private static final int REQUEST_TIMEOUT_MS = 2000;

  private final KafkaSettings settings;
  private final String jobName;
  private final boolean sendsHeartbeat;
  private final Set<TopicPartition> partitions = ConcurrentHashMap.newKeySet();
  private volatile boolean closed;
  private @Nullable Thread thread;

  /** A message of the {@code status} topic. */
  record Heartbeat(String job, long timeMs) {}

  EndOffsetPoller(KafkaSettings settings, String jobName, boolean sendsHeartbeat) {
    this.settings = settings;
    this.jobName = jobName;
    this.sendsHeartbeat = sendsHeartbeat;
  }

  void add(TopicPartition partition) {
    partitions.add(partition);
  }

  /** {@code out} is called on the poller's own thread, and not at all while the broker is away. */
  void start(Consumer<OffsetProgress.EndOffsets> out) {
    Admin admin = Admin.create(new HashMap<>(settings.clientProperties()));
    Producer<byte[], byte[]> producer = sendsHeartbeat ? producer() : null;
    thread = new Thread(() -> poll(admin, producer, out), "bonestream-offset-poller");
    thread.setDaemon(true);
    thread.start();
  }

  private Producer<byte[], byte[]> producer() {
    Map<String, Object> properties = new HashMap<>(settings.clientProperties());
    properties.put("max.block.ms", REQUEST_TIMEOUT_MS);
    return new KafkaProducer<>(properties, new ByteArraySerializer(), new ByteArraySerializer());
  }

  private void poll(
      Admin admin,
      @Nullable Producer<byte[], byte[]> producer,
      Consumer<OffsetProgress.EndOffsets> out) {
    long beatMs = 0;
    try {
      while (!closed) {
        long nowMs = System.currentTimeMillis();
        try {
          out.accept(new OffsetProgress.EndOffsets(nowMs, ends(admin)));
          if (producer != null && Math.abs(nowMs - beatMs) >= HEARTBEAT_INTERVAL_MS) {
            beatMs = nowMs;
            var unused =
                producer.send(
                    new ProducerRecord<>(
                        settings.topics().status(), Json.write(new Heartbeat(jobName, nowMs))));
          }
        } catch (ExecutionException | KafkaException e) {
          LOG.debug("The broker does not answer", e);
        }
        Thread.sleep(POLL_INTERVAL_MS);
      }
    } catch (InterruptedException | InterruptException e) {
      LOG.debug("The poller is closed", e);
    } finally {
      Thread.interrupted();
      admin.close(Duration.ZERO);
      if (producer != null) {
        producer.close(Duration.ZERO);
      }
    }
  }

  private Map<Integer, Long> ends(Admin admin) throws ExecutionException, InterruptedException {
    Map<TopicPartition, OffsetSpec> asked = new HashMap<>();
    partitions.forEach(partition -> asked.put(partition, OffsetSpec.latest()));
    if (asked.isEmpty()) {
      admin
          .describeCluster(new DescribeClusterOptions().timeoutMs(REQUEST_TIMEOUT_MS))
          .nodes()
          .get();
      return Map.of();
    }
    Map<Integer, Long> ends = new HashMap<>();
    admin
        .listOffsets(
            asked,
            new ListOffsetsOptions(IsolationLevel.READ_COMMITTED).timeoutMs(REQUEST_TIMEOUT_MS))
        .all()
        .get()
        .forEach((partition, end) -> ends.put(partition.partition(), end.offset()));
    return ends;
  }

  @Override
  public void close() {
    closed = true;
    if (thread != null) {
      thread.interrupt();
      try {
        thread.join(REQUEST_TIMEOUT_MS);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
