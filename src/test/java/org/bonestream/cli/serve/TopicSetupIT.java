package org.bonestream.cli.serve;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.bonestream.message.Reject;
import org.bonestream.settings.SettingsBuilder;
import org.bonestream.testing.Waiting;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Topics' retention, on a real broker. */
class TopicSetupIT {
  @TempDir static Path folder;
  private static EmbeddedBroker broker;
  private static Admin admin;

  @BeforeAll
  static void start() throws IOException {
    broker = EmbeddedBroker.start(folder, 0);
    admin = Admin.create(Map.of("bootstrap.servers", broker.bootstrap()));
  }

  @AfterAll
  static void stop() {
    admin.close();
    broker.close();
  }

  /**
   * Sets up topics whose names start with the prefix, as {@code run} does, and returns its
   * warnings.
   */
  private static List<String> setUp(String prefix, Map<String, String> more)
      throws InterruptedException {
    SettingsBuilder settings = new SettingsBuilder().set("kafka.bootstrap", broker.bootstrap());
    for (String topic : List.of("landmarks", "poses", "takes", "rejects", "status")) {
      settings.set("kafka.topics." + topic, prefix + topic);
    }
    more.forEach(settings::set);
    try (TopicSetup topics = new TopicSetup(settings.build().kafka())) {
      topics.createAll();
      topics.applyRetention();
      return topics.warnings();
    }
  }

  private static void awaitLimits(String topic, long ms, long bytes) throws Exception {
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    Waiting.until(
        topic + " keeps " + ms + " ms and " + bytes + " bytes",
        () -> {
          Config config =
              admin.describeConfigs(List.of(resource)).all().get().values().iterator().next();
          return config.get("retention.ms").value().equals("" + ms)
              && config.get("retention.bytes").value().equals("" + bytes);
        });
  }

  @Test
  void topicsKeepTheirLimitsUnlessTheUserSetsOne() throws Exception {
    assertThat(setUp("a-", Map.of())).isEmpty();
    awaitLimits("a-landmarks", 604_800_000, -1);

    assertThat(
            setUp(
                "a-",
                Map.of(
                    "kafka.retention_h",
                    "2",
                    "kafka.retention_mib",
                    "400",
                    "kafka.partitions",
                    "1")))
        .isEmpty();
    setUp("a-", Map.of());
    awaitLimits("a-landmarks", 7_200_000, 100 << 20);
    awaitLimits("a-poses", 7_200_000, 100 << 20);
    awaitLimits("a-rejects", 7_200_000, 400 << 20);
    awaitLimits("a-takes", -1, -1);

    setUp("a-", Map.of("kafka.retention_h", "-1"));
    awaitLimits("a-landmarks", -1, 100 << 20);
    setUp("a-", Map.of("kafka.retention_mib", "-1"));
    awaitLimits("a-landmarks", -1, -1);
  }

  @Test
  void anAdministratorsTopicsAreWarnedOf() throws Exception {
    admin
        .createTopics(
            List.of(
                new NewTopic("b-takes", 1, (short) 1),
                new NewTopic("b-landmarks", 1, (short) 1)
                    .configs(Map.of("cleanup.policy", "compact"))))
        .all()
        .get();
    assertThat(setUp("b-", Map.of()))
        .satisfiesExactly(
            takes -> assertThat(takes).contains("b-takes has retention.ms=604800000"),
            compacted -> assertThat(compacted).contains("b-landmarks is compacted"),
            dated -> assertThat(dated).contains("b-landmarks", "LogAppendTime"));
  }

  @Test
  void limitsFreeTheDiskAndTheLargestMessageStillFits() throws Exception {
    setUp("size-", Map.of("kafka.retention_mib", "8", "kafka.partitions", "1"));
    setUp("age-", Map.of("kafka.retention_h", "0.001", "kafka.partitions", "1"));
    awaitLimits("size-landmarks", 604_800_000, 8 << 20);
    Map<String, Object> properties =
        Map.of("bootstrap.servers", broker.bootstrap(), "max.request.size", 16 << 20);
    try (var producer =
        new KafkaProducer<>(properties, new ByteArraySerializer(), new ByteArraySerializer())) {
      producer.send(new ProducerRecord<>("age-landmarks", new byte[1 << 20])).get();
      producer
          .send(new ProducerRecord<>("size-landmarks", new byte[Reject.MAX_ORIGINAL_BYTES - 1000]))
          .get();
      for (int sent = 0; sent < 40; sent++) {
        producer.send(new ProducerRecord<>("size-landmarks", new byte[1 << 20])).get();
      }
    }
    Waiting.until(
        "old segments are deleted",
        () -> storedBytes("size-landmarks-0") <= 16 << 20 && storedBytes("age-landmarks-0") == 0);
    assertThat(storedBytes("size-landmarks-0")).isGreaterThanOrEqualTo(8 << 20);
  }

  private static long storedBytes(String partition) throws IOException {
    try (Stream<Path> files = Files.list(folder.resolve(partition))) {
      return files
          .filter(file -> file.getFileName().toString().contains(".log"))
          .mapToLong(file -> file.toFile().length())
          .sum();
    }
  }
}
