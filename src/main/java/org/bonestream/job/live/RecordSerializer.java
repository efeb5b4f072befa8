package org.bonestream.job.live;

import java.nio.charset.StandardCharsets;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.bonestream.job.event.OutputEvent;
import org.bonestream.job.event.OutputEvent.PoseSolved;
import org.bonestream.job.event.OutputEvent.TakePublished;
import org.bonestream.job.event.OutputEvent.TaskProblem;
import org.bonestream.job.event.PassedOnEvent.Rejected;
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
  public @Nullable ProducerRecord<byte[], byte[]> serialize(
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
    if (out instanceof TaskProblem) {
      return null;
    }
    throw new IllegalStateException(out.getClass().getSimpleName() + " has no topic");
  }
}
