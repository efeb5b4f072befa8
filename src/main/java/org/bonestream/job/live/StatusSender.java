package org.bonestream.job.live;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.bonestream.message.StatusMessage;
import org.bonestream.settings.KafkaSettings;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends a task's status at a steady rate. It has its own thread, as the task's may be blocked. It
 * has its own producer too, as an open transaction of the sink would hold up every heartbeat.
 */
final class StatusSender implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StatusSender.class);
  private static final Duration TIMEOUT = Duration.ofSeconds(2);
  private static final Duration CLOSE_TIMEOUT = Duration.ofMillis(500);

  private final KafkaSettings settings;
  private final Supplier<@Nullable StatusMessage> status;
  private final Semaphore wakeUps = new Semaphore(0);
  private final Thread thread = new Thread(this::run, "bonestream-status");
  private @Nullable Producer<byte[], byte[]> producer;
  private volatile boolean closed;

  /** {@code status} is asked on the sender's thread, and gives null if there is nothing to say. */
  StatusSender(KafkaSettings settings, Supplier<@Nullable StatusMessage> status) {
    this.settings = settings;
    this.status = status;
  }

  void start() {
    thread.setDaemon(true);
    thread.start();
  }

  /** Does not wait for the next turn. */
  void sendNow() {
    wakeUps.release();
  }

  private void run() {
    try {
      while (!closed) {
        send();
        var unused = wakeUps.tryAcquire(StatusMessage.INTERVAL_MS, TimeUnit.MILLISECONDS);
      }
      send();
    } catch (InterruptedException e) {
      LOG.debug("The status sender is closed", e);
    } finally {
      Thread.interrupted();
      if (producer != null) {
        producer.close(CLOSE_TIMEOUT);
      }
    }
  }

  private void send() {
    StatusMessage message = status.get();
    if (message == null) {
      return;
    }
    try {
      if (producer == null) {
        producer = newProducer();
      }
      // The key keeps a job's messages in order on a topic with several partitions.
      byte[] key = message.job().getBytes(StandardCharsets.UTF_8);
      var unused =
          producer.send(new ProducerRecord<>(settings.topics().status(), key, message.toJson()));
    } catch (KafkaException e) {
      LOG.debug("Cannot send the status", e);
    }
  }

  private Producer<byte[], byte[]> newProducer() {
    Map<String, Object> properties = new HashMap<>(settings.clientProperties());
    properties.put("enable.idempotence", "false");
    properties.put("linger.ms", "0");
    properties.put("max.block.ms", Long.toString(TIMEOUT.toMillis()));
    properties.put("request.timeout.ms", Long.toString(TIMEOUT.toMillis()));
    // A status that has waited out an outage is no longer true.
    properties.put("delivery.timeout.ms", Long.toString(2 * TIMEOUT.toMillis()));
    return new KafkaProducer<>(properties, new ByteArraySerializer(), new ByteArraySerializer());
  }

  /** Sends the status one last time. */
  @Override
  public void close() {
    closed = true;
    wakeUps.release();
    try {
      thread.join(TIMEOUT.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
