package org.bonestream.fusion.camera;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.capture.Observation;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;
import org.jspecify.annotations.Nullable;

/**
 * What the cameras saw at one instant.
 *
 * @param timeUs on the clock that the cameras were brought to
 * @param frames at least one, and at most one of each camera, in the order of their names
 */
public record MultiViewFrame(long timeUs, List<Observation> frames) {
  static final Codec<MultiViewFrame> CODEC =
      new Codec<>() {
        @Override
        public void write(MultiViewFrame moment, StateIo io) throws IOException {
          io.longInteger(moment.timeUs);
          io.values(moment.frames, Observation.CODEC);
        }

        @Override
        public MultiViewFrame read(StateIo io) throws IOException {
          long timeUs = io.longInteger(0);
          List<Observation> frames = new ArrayList<>();
          io.values(frames, Observation.CODEC);
          return new MultiViewFrame(timeUs, frames);
        }
      };

  public @Nullable Observation of(String camera) {
    for (Observation frame : frames) {
      if (frame.camera().equals(camera)) {
        return frame;
      }
    }
    return null;
  }

  /** Whether two cameras or more have somebody in their picture. */
  public boolean isShared() {
    return frames.stream().filter(Observations::showsSomebody).count() > 1;
  }
}
