package org.bonestream.job.take;

import java.io.IOException;
import org.bonestream.capture.Frame;
import org.bonestream.common.Codec;
import org.bonestream.common.StateIo;
import org.bonestream.message.FrameWriter;
import org.bonestream.message.Reject;

/**
 * A frame, with what a reject needs in case it is refused.
 *
 * @param encoded the frame's {@link FrameBytes}
 * @param original the message as it came; empty for a frame that was read from a file
 */
public record Arrival(Frame frame, byte[] encoded, String source, byte[] original) {
  static final Codec<Arrival> CODEC =
      new Codec<>() {
        @Override
        public void write(Arrival arrival, StateIo io) throws IOException {
          io.bytes(arrival.encoded);
          io.text(arrival.source);
          io.bytes(arrival.original);
        }

        @Override
        public Arrival read(StateIo io) throws IOException {
          byte[] none = {};
          return decode(io.bytes(none), io.text(""), io.bytes(none));
        }
      };

  public static Arrival decode(byte[] encoded, String source, byte[] original) {
    return new Arrival(FrameBytes.decode(encoded, 0), encoded, source, original);
  }

  Arrival with(Frame other) {
    return new Arrival(other, FrameBytes.encode(other), source, original);
  }

  public Reject rejected(String cause) {
    return original.length > 0
        ? Reject.of(source, cause, original)
        : Reject.of(
            source + " at timestamp_us " + frame.timestampUs(), cause, FrameWriter.write(frame));
  }
}
