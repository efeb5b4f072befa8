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
  public static final Codec<ReceivedFrame> CODEC =
      new Codec<>() {
        @Override
        public void write(ReceivedFrame received, StateIo io) throws IOException {
          io.bytes(received.encoded);
          io.text(received.source);
          io.bytes(received.original);
        }

        @Override
        public ReceivedFrame read(StateIo io) throws IOException {
          byte[] none = {};
          return decode(io.bytes(none), io.text(""), io.bytes(none));
        }
      };

  public static ReceivedFrame of(Frame frame, String source, byte[] original) {
    return new ReceivedFrame(frame, FrameCodec.encode(frame), source, original);
  }

  /** A frame that was read from a file. */
  public static ReceivedFrame of(Frame frame, String source) {
    return of(frame, source, new byte[0]);
  }

  private static ReceivedFrame decode(byte[] encoded, String source, byte[] original) {
    return new ReceivedFrame(FrameCodec.decode(encoded, 0), encoded, source, original);
  }

  ReceivedFrame with(Frame other) {
    return of(other, source, original);
  }

  public Reject rejected(String cause) {
    return original.length > 0
        ? Reject.of(source, cause, original)
        : Reject.of(
            source + " at timestamp_us " + frame.timestampUs(), cause, FrameWriter.write(frame));
  }
}
