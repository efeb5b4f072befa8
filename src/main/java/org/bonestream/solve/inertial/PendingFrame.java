package org.bonestream.solve.inertial;

import java.io.IOException;
import org.bonestream.capture.Frame;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;

/**
 * A frame that is in a {@link SensorTrack} and waits for its pose.
 *
 * @param seconds its time on that track
 * @param trust for each sensor, 1 if it is there, falling to 0 while a stand-in takes its place
 * @param missing a bit for each sensor that gave no reading
 * @param features the 72 normalised numbers
 */
public record PendingFrame(
    long timestampUs, double seconds, float[] trust, int missing, float[] features) {
  static final Codec<PendingFrame> CODEC =
      new Codec<>() {
        @Override
        public void write(PendingFrame sample, StateIo io) throws IOException {
          io.longInteger(sample.timestampUs);
          io.number(sample.seconds);
          io.sizedFloats(sample.trust);
          io.integer(sample.missing);
          io.sizedFloats(sample.features);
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

  boolean lacks(int sensor) {
    return (missing & 1 << sensor) != 0;
  }
}
