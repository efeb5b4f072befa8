package org.bonestream.solve.inertial;

import java.io.IOException;
import org.bonestream.capture.Frame;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;

/**
 * A frame that is in a {@link SensorHistory} and waits for its pose.
 *
 * @param seconds its time on the history's clock
 * @param reliability for each sensor, 1 if it is present, falling to 0 while it is lost
 * @param missing a bit for each sensor that gave no reading
 * @param features the 72 numbers of TransPose's input
 */
public record PendingFrame(
    long timestampUs, double seconds, float[] reliability, int missing, float[] features) {
  static final Codec<PendingFrame> CODEC =
      new Codec<>() {
        @Override
        public void write(PendingFrame frame, StateIo io) throws IOException {
          io.longInteger(frame.timestampUs);
          io.number(frame.seconds);
          io.sizedFloats(frame.reliability);
          io.integer(frame.missing);
          io.sizedFloats(frame.features);
        }

        @Override
        public PendingFrame read(StateIo io) throws IOException {
          return new PendingFrame(
              io.longInteger(0),
              io.number(0),
              io.sizedFloats(Frame.ABSENT),
              io.integer(0),
              io.sizedFloats(Frame.ABSENT));
        }
      };

  boolean isMissing(int sensor) {
    return (missing & 1 << sensor) != 0;
  }
}
