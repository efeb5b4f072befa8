package org.bonestream.cli.serve;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.bonestream.common.BadInputException;
import org.bonestream.message.Reject;
import org.bonestream.message.Topics;
import org.bonestream.settings.KafkaSettings;

/** Creates the topics that are missing. Those that exist stay as they are. */
public final class TopicSetup implements AutoCloseable {
  private static final int REQUEST_TIMEOUT_MS = 15_000;
  private static final int DEFAULT_MESSAGE_BYTES = 1_000_000;

  /** Room for a record's key and Kafka's own headers. */
  private static final int RECORD_OVERHEAD_BYTES = 4096;

  private final KafkaSettings kafka;
  private final Admin admin;

  public TopicSetup(KafkaSettings kafka) {
    this.kafka = kafka;
    try {
      admin = Admin.create(new HashMap<>(kafka.clientProperties()));
    } catch (KafkaException e) {
      throw refused(e);
    }
  }

  void createAll() throws InterruptedException {
    Topics names = kafka.topics();
    create(
        List.of(
            landmarks(),
            topic(names.poses(), kafka.partitions(), Map.of()),
            topic(names.takes(), 1, Map.of("retention.ms", "-1")),
            topic(
                names.rejects(),
                1,
                Map.of("max.message.bytes", Integer.toString(Topics.MAX_REJECT_BYTES))),
            topic(names.status(), 1, Map.of("retention.ms", "3600000", "segment.ms", "3600000"))));
  }

  public void createLandmarks() throws InterruptedException {
    create(List.of(landmarks()));
  }

  /**
   * It takes messages that are too large for the job, so that they become rejects. It is dated by
   * the broker, since a producer's old timestamps would have frames deleted at once.
   */
  private NewTopic landmarks() {
    return topic(
        kafka.topics().landmarks(),
        kafka.partitions(),
        Map.of(
            "max.message.bytes",
            Integer.toString(Reject.MAX_ORIGINAL_BYTES),
            "message.timestamp.type",
            "LogAppendTime"));
  }

  private static NewTopic topic(String name, int partitions, Map<String, String> options) {
    return new NewTopic(name, Optional.of(partitions), Optional.empty()).configs(options);
  }

  private void create(List<NewTopic> topics) throws InterruptedException {
    try {
      Set<String> present =
          admin.listTopics(new ListTopicsOptions().timeoutMs(REQUEST_TIMEOUT_MS)).names().get();
      List<NewTopic> missing =
          topics.stream().filter(topic -> !present.contains(topic.name())).toList();
      for (KafkaFuture<Void> created : admin.createTopics(missing).values().values()) {
        await(created);
      }
      awaitLeaders(missing);
    } catch (ExecutionException e) {
      throw refused(e);
    }
  }

  /**
   * A producer whose first batch meets a partition with no leader yet, and whose second does not,
   * can never deliver the first.
   */
  private void awaitLeaders(List<NewTopic> created) throws InterruptedException {
    Map<TopicPartition, OffsetSpec> partitions = new HashMap<>();
    for (NewTopic topic : created) {
      for (int number = 0; number < topic.numPartitions(); number++) {
        partitions.put(new TopicPartition(topic.name(), number), OffsetSpec.latest());
      }
    }
    for (int tries = 0; !partitions.isEmpty(); tries++) {
      try {
        admin
            .listOffsets(partitions, new ListOffsetsOptions().timeoutMs(REQUEST_TIMEOUT_MS))
            .all()
            .get();
        return;
      } catch (ExecutionException e) {
        // Another process may have made the topic first, with fewer partitions.
        if (!(e.getCause() instanceof UnknownTopicOrPartitionException) || tries == 50) {
          return;
        }
        Thread.sleep(100);
      }
    }
  }

  private static void await(KafkaFuture<Void> created)
      throws ExecutionException, InterruptedException {
    try {
      created.get();
    } catch (ExecutionException e) {
      if (!(e.getCause() instanceof TopicExistsException)) {
        throw e;
      }
    }
  }

  /** The largest reject that both the producer and the topic take. */
  int maxRejectBytes() throws InterruptedException {
    int sendable =
        Integer.parseInt(
            kafka
                .producerProperties()
                .getOrDefault("max.request.size", "" + DEFAULT_MESSAGE_BYTES));
    return Math.min(sendable, maxMessageBytes(kafka.topics().rejects())) - RECORD_OVERHEAD_BYTES;
  }

  private int maxMessageBytes(String topic) throws InterruptedException {
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    // A topic that was just created takes a moment to be known to every broker.
    for (int tries = 0; tries < 10; tries++) {
      try {
        ConfigEntry limit =
            admin
                .describeConfigs(List.of(resource))
                .all()
                .get()
                .values()
                .iterator()
                .next()
                .get("max.message.bytes");
        return limit == null ? DEFAULT_MESSAGE_BYTES : Integer.parseInt(limit.value());
      } catch (ExecutionException notYetOrNotAllowed) {
        Thread.sleep(100);
      }
    }
    return DEFAULT_MESSAGE_BYTES;
  }

  private BadInputException refused(Exception failure) {
    Throwable cause = failure.getCause() == null ? failure : failure.getCause();
    return new BadInputException(
        cause instanceof TimeoutException
            ? "no Kafka broker answers at "
                + kafka.address()
                + "; start one with 'bonestream run', or check --bootstrap and kafka.client"
            : "Kafka at " + kafka.address() + ": " + cause.getMessage(),
        failure);
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
  }
}
