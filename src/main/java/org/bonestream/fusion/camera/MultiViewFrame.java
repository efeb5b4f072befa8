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
 * @param observations at least one, and at most one of each camera, in the order of their names
 */
public record MultiViewFrame(long timeUs, List<Observation> observations) {
  static final Codec<MultiViewFrame> CODEC =
      new Codec<>() {
        @Override
        public void write(MultiViewFrame frame, StateIo io) throws IOException {
          io.longInteger(frame.timeUs);
          io.values(frame.observations, Observation.CODEC);
        }

        @Override
        public MultiViewFrame read(StateIo io) throws IOException {
          long timeUs = io.longInteger(0);
          List<Observation> observations = new ArrayList<>();
          io.values(observations, Observation.CODEC);
          return new MultiViewFrame(timeUs, observations);
        }
      };

  public @Nullable Observation observation(String camera) {
    for (Observation observation : observations) {
      if (observation.camera().equals(camera)) {
        return observation;
      }
    }
    return null;
  }

  /** Whether two cameras or more have somebody in their picture. */
  public boolean hasSeveralViews() {
    return observations.stream().filter(Observations::showsPerson).count() > 1;
  }
}
