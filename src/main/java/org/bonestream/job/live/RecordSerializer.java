package org.bonestream.job.live;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetIdentifier;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacetProvider;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.bonestream.job.event.OutputEvent;
import org.bonestream.job.event.OutputEvent.PoseSolved;
import org.bonestream.job.event.OutputEvent.TakePublished;
import org.bonestream.job.event.PassedOnEvent.Rejected;
import org.bonestream.message.Topics;
import org.jspecify.annotations.Nullable;

/**
 * Sends each result to its topic. Records get the producer's time, never a performer's.
 *
 * @param maxRejectBytes what the broker takes; a larger record would fail the job again and again
 */
record RecordSerializer(Topics topics, int maxRejectBytes)
    implements KafkaRecordSerializationSchema<OutputEvent>, KafkaDatasetFacetProvider {
  /** The topics on which the sink looks for transactions that an earlier run left open. */
  @Override
  public Optional<KafkaDatasetFacet> getKafkaDatasetFacet() {
    List<String> written = List.of(topics.poses(), topics.takes(), topics.rejects());
    return Optional.of(
        new DefaultKafkaDatasetFacet(DefaultKafkaDatasetIdentifier.ofTopics(written)));
  }

  @Override
  public ProducerRecord<byte[], byte[]> serialize(
      OutputEvent out, KafkaSinkContext context, @Nullable Long timestamp) {
    byte[] key = out.key().isEmpty() ? null : out.key().getBytes(StandardCharsets.UTF_8);
    if (out instanceof PoseSolved pose) {
      return new ProducerRecord<>(topics.poses(), key, pose.message());
    }
    if (out instanceof TakePublished take) {
      return new ProducerRecord<>(topics.takes(), key, take.published().take().toJson());
    }
    if (out instanceof Rejected rejected) {
      return new ProducerRecord<>(topics.rejects(), key, rejected.reject().toJson(maxRejectBytes));
    }

    throw new IllegalStateException(out.getClass().getSimpleName() + " has no topic");
  }
}
