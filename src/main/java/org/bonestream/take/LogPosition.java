package org.bonestream.take;

import java.io.IOException;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;

/**
 * Where and when the broker appended a message.
 *
 * @param partition {@code topic/number}; empty for a frame that was read from a file
 * @param leaderEpoch Kafka raises it whenever the partition's broker restarts or changes
 * @param appendMs on the broker's clock; {@link #NO_TIME} if the topic keeps the producers'
 *     timestamps instead
 */
public record LogPosition(String partition, int leaderEpoch, long appendMs) {
  public static final long NO_TIME = -1;
  public static final LogPosition NONE = new LogPosition("", 0, NO_TIME);

  public static final Codec<LogPosition> CODEC =
      new Codec<>() {
        @Override
        public void write(LogPosition position, StateIo io) throws IOException {
          io.text(position.partition);
          io.integer(position.leaderEpoch);
          io.longInteger(position.appendMs);
        }

        @Override
        public LogPosition read(StateIo io) throws IOException {
          return new LogPosition(io.text(""), io.integer(0), io.longInteger(0));
        }
      };

  boolean hasAppendTime() {
    return appendMs != NO_TIME;
  }

  /** Whether the append times of the two can be compared. */
  boolean sharesClockWith(LogPosition other) {
    return hasAppendTime() && other.hasAppendTime() && partition.equals(other.partition);
  }

  /**
   * The time since an earlier message on the same clock. It is 0 if the broker restarted in
   * between, since nobody could send while it was down.
   */
  long millisSince(LogPosition earlier) {
    return leaderEpoch == earlier.leaderEpoch ? Math.max(0, appendMs - earlier.appendMs) : 0;
  }
}
