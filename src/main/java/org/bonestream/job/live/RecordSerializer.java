package org.bonestream.job.live;

import java.nio.charset.StandardCharsets;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.bonestream.job.OutputEvent;
import org.bonestream.job.archive.Archive;
import org.bonestream.message.Json;
import org.bonestream.message.Reject;
import org.bonestream.message.Topics;
import org.jspecify.annotations.Nullable;

/**
 * Sends each result to its topic. Records get the producer's time, never a performer's.
 *
 * @param maxRejectBytes what the broker takes; a larger record would fail the job again and again
 */
record RecordSerializer(Topics topics, int maxRejectBytes)
    implements KafkaRecordSerializationSchema<OutputEvent> {
  @Override
  public ProducerRecord<byte[], byte[]> serialize(
      OutputEvent out, KafkaSinkContext context, @Nullable Long timestamp) {
    byte[] key = out.key().isEmpty() ? null : out.key().getBytes(StandardCharsets.UTF_8);
    return switch (out.kind()) {
      case POSE -> new ProducerRecord<>(topics.poses(), key, out.value());
      case PUBLISHED ->
          new ProducerRecord<>(
              topics.takes(), key, Json.read(out.value(), Archive.Published.class).take().toJson());
      case REJECT -> new ProducerRecord<>(topics.rejects(), key, fitted(out.value()));
      default -> throw new IllegalStateException(out.kind() + " has no topic");
    };
  }

  private byte[] fitted(byte[] reject) {
    return reject.length <= maxRejectBytes
        ? reject
        : Reject.fromJson(reject).toJson(maxRejectBytes);
  }
}
