package org.bonestream.job.event;

import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.jspecify.annotations.Nullable;

/** What the Kafka source gives the decoder. */
public sealed interface SourceEvent extends Event {
  TypeInformation<SourceEvent> TYPE = new EventType<>(SourceEvent.class);

  /**
   * A Kafka record that is still to be parsed.
   *
   * @param source {@code topic/partition@offset}
   * @param value null for a tombstone
   */
  record KafkaMessage(String key, String source, byte @Nullable [] value) implements SourceEvent {}

  /** The reader has read all that its partitions held at this time of the wall clock. */
  record CaughtUp(long timeMs) implements SourceEvent {
    @Override
    public String key() {
      return "";
    }
  }
}
