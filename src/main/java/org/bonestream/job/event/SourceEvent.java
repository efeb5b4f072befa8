package org.bonestream.job.event;

import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.bonestream.take.LogPosition;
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
  record KafkaMessage(String key, String source, LogPosition position, byte @Nullable [] value)
      implements SourceEvent {}

  /**
   * Messages of a partition are gone without having been read. It comes before the partition's next
   * message.
   *
   * @param partition as in {@link LogPosition}
   * @param source {@code topic/partition@offset} of the first message that is missing
   * @param cause one sentence, for the reject and for the takes' warnings
   * @param messagesFollow whether the partition already holds messages behind the gap, whose takes
   *     may have lost their start
   */
  record GapFound(String partition, String source, String cause, boolean messagesFollow)
      implements SourceEvent {
    @Override
    public String key() {
      return "";
    }
  }

  /** The reader has read all that its partitions held at this time of the wall clock. */
  record CaughtUp(long timeMs) implements SourceEvent {
    @Override
    public String key() {
      return "";
    }
  }
}
