package org.bonestream.fusion.camera;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.capture.Observation;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;
import org.jspecify.annotations.Nullable;

/**
 * The cameras' observations of one instant.
 *
 * @param timeUs on the cameras' common clock
 * @param observations at least one, and at most one for each camera, sorted by camera name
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

  /** Whether at least two cameras have a person in their image. */
  public boolean hasSeveralViews() {
    return observations.stream().filter(Observations::showsPerson).count() > 1;
  }
}
