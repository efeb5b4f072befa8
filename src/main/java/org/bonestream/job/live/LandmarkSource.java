package org.bonestream.job.live;

import java.util.Collection;
import java.util.Map;
import java.util.Properties;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.enumerator.KafkaSourceEnumState;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.kafka.clients.consumer.OffsetResetStrategy;
import org.apache.kafka.common.TopicPartition;
import org.bonestream.job.event.SourceEvent;
import org.bonestream.settings.KafkaSettings;

/** Flink's Kafka source, with {@link LandmarkReader} around its readers. */
final class LandmarkSource
    implements Source<SourceEvent, KafkaPartitionSplit, KafkaSourceEnumState> {
  private static final long serialVersionUID = 1;

  private final RecordDeserializer messages = new RecordDeserializer();
  private final KafkaSource<SourceEvent> kafka;
  private final SourceConfig config;

  /**
   * Starts at the earliest offset, but never jumps there later. An offset that is gone fails the
   * task, and the restore then passes it through {@link OffsetCheck}.
   */
  private record EarliestWithoutReset() implements OffsetsInitializer {
    @Override
    public Map<TopicPartition, Long> getPartitionOffsets(
        Collection<TopicPartition> partitions, PartitionOffsetsRetriever broker) {
      return OffsetsInitializer.earliest().getPartitionOffsets(partitions, broker);
    }

    @Override
    @SuppressWarnings("deprecation") // The connector's interface asks for this type.
    public OffsetResetStrategy getAutoOffsetResetStrategy() {
      return OffsetResetStrategy.NONE;
    }
  }

  LandmarkSource(SourceConfig config) {
    this.config = config;
    KafkaSettings settings = config.kafka();
    Properties properties = new Properties();
    properties.setProperty("group.id", config.consumerGroup());
    properties.setProperty("partition.discovery.interval.ms", "10000");
    properties.putAll(settings.consumerProperties());
    // Not from the group's offsets: with no state, those would cut the start off open takes.
    kafka =
        KafkaSource.<SourceEvent>builder()
            .setTopics(settings.topics().landmarks())
            .setStartingOffsets(new EarliestWithoutReset())
            .setProperties(properties)
            .setDeserializer(messages)
            .build();
  }

  @Override
  public SourceReader<SourceEvent, KafkaPartitionSplit> createReader(SourceReaderContext context)
      throws Exception {
    return new LandmarkReader(config, context, kafka.createReader(context), messages.lastRead());
  }

  @Override
  public Boundedness getBoundedness() {
    return kafka.getBoundedness();
  }

  @Override
  public SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> createEnumerator(
      SplitEnumeratorContext<KafkaPartitionSplit> context) {
    return kafka.createEnumerator(context);
  }

  @Override
  public SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> restoreEnumerator(
      SplitEnumeratorContext<KafkaPartitionSplit> context, KafkaSourceEnumState state)
      throws Exception {
    return kafka.restoreEnumerator(context, state);
  }

  @Override
  public SimpleVersionedSerializer<KafkaPartitionSplit> getSplitSerializer() {
    return new SplitSerializer();
  }

  @Override
  public SimpleVersionedSerializer<KafkaSourceEnumState> getEnumeratorCheckpointSerializer() {
    return kafka.getEnumeratorCheckpointSerializer();
  }
}
