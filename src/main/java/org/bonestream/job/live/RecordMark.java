package org.bonestream.job.live;

import java.io.IOException;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.record.TimestampType;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;
import org.bonestream.take.LogPosition;

/**
 * Identifies a record of a partition. An offset alone does not, since a broker that has lost the
 * end of its log gives those offsets out again.
 *
 * @param appendMs as in {@link LogPosition}
 */
record RecordMark(long offset, int leaderEpoch, long appendMs) {
  static final Codec<RecordMark> CODEC =
      new Codec<>() {
        @Override
        public void write(RecordMark mark, StateIo io) throws IOException {
          io.longInteger(mark.offset);
          io.integer(mark.leaderEpoch);
          io.longInteger(mark.appendMs);
        }

        @Override
        public RecordMark read(StateIo io) throws IOException {
          return new RecordMark(io.longInteger(0), io.integer(0), io.longInteger(0));
        }
      };

  static RecordMark of(ConsumerRecord<?, ?> record) {
    return new RecordMark(
        record.offset(),
        record.leaderEpoch().orElse(0),
        record.timestampType() == TimestampType.LOG_APPEND_TIME
            ? record.timestamp()
            : LogPosition.NO_TIME);
  }

  /**
   * Either sign is enough: a clock may be set back by a power cut, and epochs by a restored backup.
   */
  boolean wasAppendedAfter(RecordMark other) {
    return leaderEpoch > other.leaderEpoch
        || (other.appendMs != LogPosition.NO_TIME && appendMs > other.appendMs);
  }
}
