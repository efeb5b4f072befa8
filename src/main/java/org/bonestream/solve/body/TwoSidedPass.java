package org.bonestream.solve.body;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.bonestream.capture.Observation;
import org.bonestream.filter.Lookahead;
import org.bonestream.solve.body.FrameEncoder.ModelInput;
import org.bonestream.solve.body.model.PoseModel;
import org.bonestream.solve.body.model.PoseOutputs;
import org.jspecify.annotations.Nullable;

/** Runs the two-sided form of the pose model over a take, in overlapping windows. */
final class TwoSidedPass {
  /** This is about five times the longest time constant of the model's memory. */
  private static final double MARGIN_SECONDS = 3;

  private record EncodedFrame(Observation observation, @Nullable ModelInput input) {}

  private TwoSidedPass() {}

  static void run(
      Iterable<Observation> take,
      FrameEncoder encoder,
      PoseModel model,
      Consumer<ModelledFrame> out) {
    Lookahead<EncodedFrame> windows =
        new Lookahead<>(
            MARGIN_SECONDS,
            frame -> frame.observation.timestampUs(),
            (window, from, to) -> apply(model, window).subList(from, to).forEach(out));
    for (Observation observation : take) {
      ModelInput input = encoder.encode(observation);
      if (input != null && input.cut()) {
        windows.end();
      }
      windows.accept(new EncodedFrame(observation, input));
    }
    windows.end();
  }

  private static List<ModelledFrame> apply(PoseModel model, List<EncodedFrame> window) {
    List<ModelInput> inputs =
        window.stream().flatMap(frame -> Stream.ofNullable(frame.input)).toList();
    Iterator<PoseOutputs> outputs =
        model
            .twoSided(
                inputs.stream().map(ModelInput::features).toArray(float[][]::new),
                inputs.stream().mapToDouble(ModelInput::seconds).toArray())
            .iterator();
    List<ModelledFrame> frames = new ArrayList<>();
    for (EncodedFrame frame : window) {
      frames.add(
          frame.input == null
              ? new ModelledFrame(frame.observation, null, false)
              : new ModelledFrame(frame.observation, outputs.next(), frame.input.cut()));
    }
    return frames;
  }
}
