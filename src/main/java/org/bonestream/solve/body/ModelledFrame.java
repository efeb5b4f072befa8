package org.bonestream.solve.body;

import java.io.IOException;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Observation;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;
import org.bonestream.solve.body.model.PoseOutputs;
import org.jspecify.annotations.Nullable;

/**
 * An observation with what the pose model made of it.
 *
 * @param outputs null if the performer is not in it
 * @param cut whether the body jumped since the frame before
 */
record ModelledFrame(Observation observation, @Nullable PoseOutputs outputs, boolean cut) {
  static final Codec<ModelledFrame> CODEC =
      new Codec<>() {
        @Override
        public void write(ModelledFrame frame, StateIo io) throws IOException {
          Observation.CODEC.write(frame.observation, io);
          io.sizedFloats(frame.outputs == null ? Frame.ABSENT : frame.outputs.values());
          io.flag(frame.cut);
        }

        @Override
        public ModelledFrame read(StateIo io) throws IOException {
          Observation observation = Observation.CODEC.read(io);
          float[] values = io.sizedFloats(Frame.ABSENT);
          return new ModelledFrame(
              observation, values.length == 0 ? null : new PoseOutputs(values), io.flag(false));
        }
      };
}
