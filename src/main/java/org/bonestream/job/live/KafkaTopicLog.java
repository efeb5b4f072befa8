package org.bonestream.job.live;

import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsResult.ListOffsetsResultInfo;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.bonestream.settings.KafkaSettings;
import org.jspecify.annotations.Nullable;

/** Asks a real broker about the {@code landmarks} topic. It is for one thread. */
final class KafkaTopicLog implements TopicLog, AutoCloseable {
  private static final int REQUEST_TIMEOUT_MS = 2000;
  private static final Duration FETCH_TIMEOUT = Duration.ofSeconds(15);

  private final KafkaSettings settings;
  private final String topic;
  private final String group;
  private final Admin admin;
  private @Nullable Consumer<byte[], byte[]> consumer;

  KafkaTopicLog(KafkaSettings settings, String group) {
    this.settings = settings;
    this.group = group;
    topic = settings.topics().landmarks();
    admin = Admin.create(new HashMap<>(settings.clientProperties()));
  }

  @Override
  public TopicFacts describe() {
    KafkaFuture<String> cluster = clusterId();
    TopicDescription description =
        await(
            admin
                .describeTopics(
                    List.of(topic), new DescribeTopicsOptions().timeoutMs(REQUEST_TIMEOUT_MS))
                .topicNameValues()
                .values()
                .iterator()
                .next());
    return new TopicFacts(
        topic,
        new TopicIdentity(String.valueOf(await(cluster)), String.valueOf(description.topicId())),
        description.partitions().size());
  }

  private KafkaFuture<String> clusterId() {
    return admin
        .describeCluster(new DescribeClusterOptions().timeoutMs(REQUEST_TIMEOUT_MS))
        .clusterId();
  }

  @Override
  public OffsetRange range(int partition) {
    ListOffsetsResultInfo start = offset(partition, OffsetSpec.earliest());
    ListOffsetsResultInfo end = offset(partition, OffsetSpec.latest());
    return new OffsetRange(start.offset(), end.offset(), end.leaderEpoch().orElse(0));
  }

  private ListOffsetsResultInfo offset(int partition, OffsetSpec which) {
    return Objects.requireNonNull(
        offsets(List.of(partition), which, IsolationLevel.READ_UNCOMMITTED).get(partition));
  }

  /** Where committed messages end. Even for no partitions, it throws if the broker is away. */
  Map<Integer, ListOffsetsResultInfo> ends(Collection<Integer> partitions) {
    if (partitions.isEmpty()) {
      await(clusterId());
      return Map.of();
    }
    return offsets(partitions, OffsetSpec.latest(), IsolationLevel.READ_COMMITTED);
  }

  private Map<Integer, ListOffsetsResultInfo> offsets(
      Collection<Integer> partitions, OffsetSpec which, IsolationLevel isolation) {
    Map<TopicPartition, OffsetSpec> asked = new HashMap<>();
    partitions.forEach(partition -> asked.put(new TopicPartition(topic, partition), which));
    ListOffsetsOptions options = new ListOffsetsOptions(isolation).timeoutMs(REQUEST_TIMEOUT_MS);
    Map<Integer, ListOffsetsResultInfo> offsets = new HashMap<>();
    await(admin.listOffsets(asked, options).all())
        .forEach((partition, info) -> offsets.put(partition.partition(), info));
    return offsets;
  }

  @Override
  public @Nullable RecordMark firstRecord(int partition, long offset, long end) {
    if (consumer == null) {
      consumer = newConsumer();
    }
    TopicPartition assigned = new TopicPartition(topic, partition);
    consumer.assign(List.of(assigned));
    consumer.seek(assigned, offset);
    long deadline = System.nanoTime() + FETCH_TIMEOUT.toNanos();
    while (consumer.position(assigned, FETCH_TIMEOUT) < end) {
      if (System.nanoTime() - deadline > 0) {
        throw new TimeoutException("no record came from " + assigned + " at offset " + offset);
      }
      List<ConsumerRecord<byte[], byte[]>> records =
          consumer.poll(Duration.ofMillis(100)).records(assigned);
      if (!records.isEmpty()) {
        return records.get(0).offset() < end ? RecordMark.of(records.get(0)) : null;
      }
    }
    return null;
  }

  private Consumer<byte[], byte[]> newConsumer() {
    Map<String, Object> properties = new HashMap<>(settings.consumerProperties());
    properties.remove("group.id");
    properties.put("enable.auto.commit", "false");
    properties.put("allow.auto.create.topics", "false");
    properties.put("auto.offset.reset", "none");
    properties.put("isolation.level", "read_uncommitted");
    properties.put("fetch.max.wait.ms", "10");
    // The broker sends the first batch whatever its size.
    properties.put("max.partition.fetch.bytes", "1024");
    return new KafkaConsumer<>(
        properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  @Override
  public boolean hasCommittedOffset(int partition) {
    ListConsumerGroupOffsetsOptions options =
        new ListConsumerGroupOffsetsOptions().timeoutMs((int) FETCH_TIMEOUT.toMillis());
    return await(admin.listConsumerGroupOffsets(group, options).partitionsToOffsetAndMetadata())
            .get(new TopicPartition(topic, partition))
        != null;
  }

  /** Lets go of what {@link #firstRecord} opened, which is needed only during a check. */
  void closeConsumer() {
    if (consumer != null) {
      Consumer<byte[], byte[]> closing = consumer;
      consumer = null;
      closing.close(CloseOptions.timeout(Duration.ZERO));
    }
  }

  private static <T> T await(KafkaFuture<T> answer) {
    try {
      return answer.get();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof KafkaException cause ? cause : new KafkaException(e);
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
    closeConsumer();
  }
}
