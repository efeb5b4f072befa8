package org.bonestream.cli.serve;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.bonestream.common.BadInputException;
import org.bonestream.settings.KafkaSettings;
import org.bonestream.settings.Settings;

/**
 * Tries the Kafka clients' settings at the start. In a Flink task or a background thread, a wrong
 * one would only be retried. Each method throws {@link BadInputException} with the cause.
 */
public final class KafkaPreflight {
  private static final int PROBE_TIMEOUT_MS = 3_000;
  private static final Duration METADATA_TIMEOUT = Duration.ofSeconds(15);

  private KafkaPreflight() {}

  /** A broker that does not answer gives only a warning, since it may yet come up. */
  public static void checkLogin(KafkaSettings kafka, Consumer<String> warnings)
      throws InterruptedException {
    try (Admin admin = Admin.create(new HashMap<>(kafka.clientProperties()))) {
      admin.describeCluster(new DescribeClusterOptions().timeoutMs(PROBE_TIMEOUT_MS)).nodes().get();
    } catch (KafkaException | ExecutionException e) {
      BadInputException problem = KafkaFailures.explain(kafka, e);
      if (!(e.getCause() instanceof TimeoutException)) {
        throw problem;
      }
      warnings.accept(String.valueOf(problem.getMessage()));
    }
  }

  /** The topic must exist. */
  public static void checkProducer(KafkaSettings kafka, String topic) {
    Map<String, Object> properties = new HashMap<>(kafka.producerProperties());
    properties.remove("transactional.id");
    properties.put("max.block.ms", METADATA_TIMEOUT.toMillis());
    try (var producer =
        new KafkaProducer<>(properties, new ByteArraySerializer(), new ByteArraySerializer())) {
      producer.partitionsFor(topic);
    } catch (KafkaException e) {
      throw KafkaFailures.explain(kafka, e);
    }
  }

  /** On a cluster a failure is only a warning, since the settings may name files of its nodes. */
  static void checkJobClients(Settings settings, Consumer<String> warnings) {
    KafkaSettings kafka = settings.kafka();
    try {
      checkProducer(kafka, kafka.topics().poses());
      checkConsumer(kafka, kafka.topics().landmarks());
    } catch (BadInputException e) {
      if (settings.job().cluster().isEmpty()) {
        throw e;
      }
      warnings.accept("the job's Kafka settings do not work on this machine: " + e.getMessage());
    }
  }

  private static void checkConsumer(KafkaSettings kafka, String topic) {
    Map<String, Object> properties = new HashMap<>(kafka.consumerProperties());
    properties.remove("group.id");
    properties.put("enable.auto.commit", "false");
    try (var consumer =
        new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
      consumer.partitionsFor(topic, METADATA_TIMEOUT);
    } catch (KafkaException e) {
      throw KafkaFailures.explain(kafka, e);
    }
  }
}
