package org.bonestream.job.live;

import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.record.TimestampType;
import org.bonestream.job.event.SourceEvent;
import org.bonestream.job.event.SourceEvent.KafkaMessage;
import org.bonestream.take.LogPosition;

/**
 * Passes on a record's bytes and offset. It parses nothing, as a failure here would repeat for
 * ever.
 */
final class RecordDeserializer implements KafkaRecordDeserializationSchema<SourceEvent> {
  private static final long serialVersionUID = 1;

  /** Each task has its own copy of this object. */
  private final Map<Integer, Long> nextOffsets = new HashMap<>();

  @Override
  public void deserialize(ConsumerRecord<byte[], byte[]> record, Collector<SourceEvent> out) {
    String key = record.key() == null ? "" : new String(record.key(), StandardCharsets.UTF_8);
    String source = record.topic() + "/" + record.partition() + "@" + record.offset();
    LogPosition position =
        new LogPosition(
            record.topic() + "/" + record.partition(),
            record.leaderEpoch().orElse(0),
            record.timestampType() == TimestampType.LOG_APPEND_TIME
                ? record.timestamp()
                : LogPosition.NO_TIME);
    out.collect(new KafkaMessage(key, source, position, record.value()));
    nextOffsets.put(record.partition(), record.offset() + 1);
  }

  /** By partition, for those that have had a record. */
  Map<Integer, Long> nextOffsets() {
    return nextOffsets;
  }

  @Override
  public TypeInformation<SourceEvent> getProducedType() {
    return SourceEvent.TYPE;
  }
}
