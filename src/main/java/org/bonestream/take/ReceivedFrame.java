package org.bonestream.take;

import java.io.IOException;
import org.bonestream.capture.Frame;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;
import org.bonestream.message.FrameWriter;
import org.bonestream.message.Reject;

/**
 * A frame, with what a reject needs in case it is refused.
 *
 * @param encoded the frame's {@link FrameCodec}
 * @param original the message as it came; empty for a frame that was read from a file
 */
public record ReceivedFrame(Frame frame, byte[] encoded, String source, byte[] original) {
  static final Codec<ReceivedFrame> CODEC =
      new Codec<>() {
        @Override
        public void write(ReceivedFrame arrival, StateIo io) throws IOException {
          io.bytes(arrival.encoded);
          io.text(arrival.source);
          io.bytes(arrival.original);
        }

        @Override
        public ReceivedFrame read(StateIo io) throws IOException {
          byte[] none = {};
          return decode(io.bytes(none), io.text(""), io.bytes(none));
        }
      };

  public static ReceivedFrame decode(byte[] encoded, String source, byte[] original) {
    return new ReceivedFrame(FrameCodec.decode(encoded, 0), encoded, source, original);
  }

  ReceivedFrame with(Frame other) {
    return new ReceivedFrame(other, FrameCodec.encode(other), source, original);
  }

  public Reject rejected(String cause) {
    return original.length > 0
        ? Reject.of(source, cause, original)
        : Reject.of(
            source + " at timestamp_us " + frame.timestampUs(), cause, FrameWriter.write(frame));
  }
}
