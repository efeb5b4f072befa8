package org.bonestream.job.live;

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
import org.bonestream.job.event.SourceEvent;
import org.bonestream.settings.KafkaSettings;

/** Flink's Kafka source, with readers that also tell when they are caught up. */
final class LandmarkSource
    implements Source<SourceEvent, KafkaPartitionSplit, KafkaSourceEnumState> {
  private static final long serialVersionUID = 1;

  private final RecordDeserializer messages = new RecordDeserializer();
  private final KafkaSource<SourceEvent> kafka;
  private final KafkaSettings settings;
  private final String jobName;

  LandmarkSource(KafkaSettings settings, String jobName) {
    this.settings = settings;
    this.jobName = jobName;
    Properties properties = new Properties();
    properties.setProperty("group.id", jobName);
    properties.setProperty("partition.discovery.interval.ms", "10000");
    properties.putAll(settings.consumerProperties());
    // Not from the group's offsets: with no state, those would cut the start off open takes.
    kafka =
        KafkaSource.<SourceEvent>builder()
            .setTopics(settings.topics().landmarks())
            .setStartingOffsets(OffsetsInitializer.earliest())
            .setProperties(properties)
            .setDeserializer(messages)
            .build();
  }

  @Override
  public SourceReader<SourceEvent, KafkaPartitionSplit> createReader(SourceReaderContext context)
      throws Exception {
    EndOffsetPoller poller =
        new EndOffsetPoller(settings, jobName, context.getIndexOfSubtask() == 0);
    return new CaughtUpReader(
        kafka.createReader(context), new OffsetProgress(messages.nextOffsets()), poller);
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
    return kafka.getSplitSerializer();
  }

  @Override
  public SimpleVersionedSerializer<KafkaSourceEnumState> getEnumeratorCheckpointSerializer() {
    return kafka.getEnumeratorCheckpointSerializer();
  }
}
