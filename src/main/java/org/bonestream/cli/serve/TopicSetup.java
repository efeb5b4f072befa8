package org.bonestream.cli.serve;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.bonestream.message.Reject;
import org.bonestream.message.Topics;
import org.bonestream.settings.KafkaSettings;

/** Creates the topics that are missing. Those that exist change only by {@link #applyRetention}. */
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
      throw KafkaFailures.explain(kafka, e);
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
      throw KafkaFailures.explain(kafka, e);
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

  /** Sets the user's limits on the topics that grow with the frames. */
  void applyRetention() throws InterruptedException {
    if (!kafka.setsRetention()) {
      return;
    }
    Topics names = kafka.topics();
    try {
      for (String topic : List.of(names.landmarks(), names.poses(), names.rejects())) {
        int partitions = 0;
        for (TopicDescription found :
            admin.describeTopics(List.of(topic)).allTopicNames().get().values()) {
          partitions += found.partitions().size();
        }
        List<AlterConfigOp> changes = new ArrayList<>();
        TopicPolicies.retention(kafka, partitions, maxMessageBytes(topic))
            .forEach(
                (name, value) ->
                    changes.add(
                        new AlterConfigOp(new ConfigEntry(name, value), AlterConfigOp.OpType.SET)));
        admin.incrementalAlterConfigs(Map.of(resource(topic), changes)).all().get();
      }
    } catch (ExecutionException e) {
      throw KafkaFailures.explain(kafka, e);
    }
  }

  /** Says how topics that someone else made could lose records, or cut takes differently. */
  List<String> warnings() throws InterruptedException {
    String takes = kafka.topics().takes();
    String landmarks = kafka.topics().landmarks();
    Map<String, String> takesOptions = options(takes);
    List<String> warnings = new ArrayList<>(TopicPolicies.takesWarnings(takes, takesOptions));
    if (takesOptions.isEmpty()) {
      warnings.add(
          "the options of the topic "
              + takes
              + " cannot be read; see that it keeps its records for ever");
    }
    warnings.addAll(TopicPolicies.landmarksWarnings(landmarks, options(landmarks)));
    return warnings;
  }

  private int maxMessageBytes(String topic) throws InterruptedException {
    return Integer.parseInt(
        options(topic).getOrDefault("max.message.bytes", "" + DEFAULT_MESSAGE_BYTES));
  }

  /** Empty if the broker does not tell. */
  private Map<String, String> options(String topic) throws InterruptedException {
    Map<String, String> options = new HashMap<>();
    // A topic that was just created takes a moment to be known to every broker.
    for (int tries = 0; tries < 10; tries++) {
      try {
        for (Config config : admin.describeConfigs(List.of(resource(topic))).all().get().values()) {
          config.entries().stream()
              .filter(entry -> entry.value() != null)
              .forEach(entry -> options.put(entry.name(), entry.value()));
        }
        break;
      } catch (ExecutionException notYetOrNotAllowed) {
        Thread.sleep(100);
      }
    }
    return options;
  }

  private static ConfigResource resource(String topic) {
    return new ConfigResource(ConfigResource.Type.TOPIC, topic);
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
  }
}
