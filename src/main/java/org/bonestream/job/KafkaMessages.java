package org.bonestream.job;

import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * Hands on a record's bytes and place. It parses nothing, as a failure here would repeat for ever.
 */
final class KafkaMessages implements KafkaRecordDeserializationSchema<Incoming> {
  private static final long serialVersionUID = 1;

  /** Each task has its own copy of this object. */
  private final Map<Integer, Long> nextOffsets = new HashMap<>();

  @Override
  public void deserialize(ConsumerRecord<byte[], byte[]> record, Collector<Incoming> out) {
    String key = record.key() == null ? "" : new String(record.key(), StandardCharsets.UTF_8);
    String source = record.topic() + "/" + record.partition() + "@" + record.offset();
    out.collect(
        record.value() == null
            ? new Incoming(Incoming.Kind.TOMBSTONE, key, source, Incoming.NOTHING, Incoming.NOTHING)
            : new Incoming(Incoming.Kind.MESSAGE, key, source, Incoming.NOTHING, record.value()));
    nextOffsets.put(record.partition(), record.offset() + 1);
  }

  /** By partition, for those that have had a record. */
  Map<Integer, Long> nextOffsets() {
    return nextOffsets;
  }

  @Override
  public TypeInformation<Incoming> getProducedType() {
    return TypeInformation.of(Incoming.class);
  }
}
