package org.bonestream.job.live;

import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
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
  private final Map<Integer, RecordMark> lastRead = new ConcurrentHashMap<>();

  @Override
  public void deserialize(ConsumerRecord<byte[], byte[]> record, Collector<SourceEvent> out) {
    String key = record.key() == null ? "" : new String(record.key(), StandardCharsets.UTF_8);
    String partition = record.topic() + "/" + record.partition();
    RecordMark mark = RecordMark.of(record);
    LogPosition position = new LogPosition(partition, mark.leaderEpoch(), mark.appendMs());
    out.collect(new KafkaMessage(key, partition + "@" + record.offset(), position, record.value()));
    lastRead.put(record.partition(), mark);
  }

  /** By partition, for those that have had a record. */
  Map<Integer, RecordMark> lastRead() {
    return lastRead;
  }

  @Override
  public TypeInformation<SourceEvent> getProducedType() {
    return SourceEvent.TYPE;
  }
}
