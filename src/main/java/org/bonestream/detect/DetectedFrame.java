package org.bonestream.detect;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;

/**
 * The people in one image of a video. Its size is in pixels, and its timestamp on the file's own
 * clock.
 *
 * @param unconfirmed how many more detections were left out, as too unlike a person
 */
public record DetectedFrame(
    long timestampUs, int width, int height, List<DetectedPose> people, int unconfirmed) {
  public static final Codec<DetectedFrame> CODEC =
      new Codec<>() {
        @Override
        public void write(DetectedFrame frame, StateIo io) throws IOException {
          io.longInteger(frame.timestampUs);
          io.integer(frame.width);
          io.integer(frame.height);
          io.integer(frame.unconfirmed);
          io.integer(frame.people.size());
          for (DetectedPose person : frame.people) {
            io.sizedFloats(person.world());
            io.sizedFloats(person.image());
          }
        }

        @Override
        public DetectedFrame read(StateIo io) throws IOException {
          DetectedFrame frame =
              new DetectedFrame(
                  io.longInteger(0),
                  io.integer(0),
                  io.integer(0),
                  new ArrayList<>(),
                  io.integer(0));
          for (int people = io.integer(0); people > 0; people--) {
            frame.people.add(
                new DetectedPose(io.sizedFloats(new float[0]), io.sizedFloats(new float[0])));
          }
          return frame;
        }
      };

  public DetectedFrame(long timestampUs, int width, int height, List<DetectedPose> people) {
    this(timestampUs, width, height, people, 0);
  }
}
