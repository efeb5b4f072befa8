package org.bonestream.train.pose;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.bonestream.solve.body.model.PoseFeatures;
import org.bonestream.solve.body.model.PoseModel;
import org.bonestream.solve.body.model.PoseOutputs;
import org.bonestream.testing.ExternalTools;
import org.bonestream.train.SyntheticLibrary;
import org.bonestream.train.motion.MotionLibrary;
import org.bonestream.train.motion.SplitMix64;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TorchPoseModelTest {
  private static final double STEP_SECONDS = 0.04;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void itLearnsAndTheSolverComputesWhatItDoes(boolean twoSided, @TempDir Path folder)
      throws IOException {
    ExternalTools.requirePyTorch();
    SplitMix64 random = new SplitMix64(1);
    SimulatedShots shots = new SimulatedShots(MotionLibrary.read(SyntheticLibrary.write(folder)));
    ExampleBatch batch = new ExampleBatch();
    for (int i = 0; i < ExampleBatch.SHOTS; i++) {
      Shot shot = shots.next(random, ExampleBatch.FRAMES, STEP_SECONDS);
      batch.put(i, shot, new ImitatedSource(shot, random, STEP_SECONDS), STEP_SECONDS);
    }
    try (TorchPoseModel torch = new TorchPoseModel(random)) {
      double[] errors = new double[8];
      Arrays.setAll(errors, step -> torch.train(batch, STEP_SECONDS, twoSided, 1));
      assertThat(errors[7]).isLessThan(0.7 * errors[0]);

      float[][] features = new float[ExampleBatch.FRAMES][];
      Arrays.setAll(features, t -> firstShot(batch.features, t, 0, PoseFeatures.WITH_AXES));
      double[] seconds = new double[features.length];
      Arrays.fill(seconds, STEP_SECONDS);
      PoseModel model = new PoseModel(torch.layers());
      List<PoseOutputs> outputs =
          twoSided
              ? model.twoSided(features, seconds)
              : model.causal(
                  features, Collections.nCopies(features.length, model.newMemory()), seconds);
      float[] expected = torch.outputs(batch, STEP_SECONDS, twoSided);
      int ungated = 3 * PoseOutputs.UP;
      for (int t = 0; t < features.length; t++) {
        assertThat(Arrays.copyOfRange(outputs.get(t).values(), ungated, PoseOutputs.GATES))
            .containsExactly(firstShot(expected, t, ungated, PoseOutputs.GATES), within(1e-3f));
      }
    }
  }

  private static float[] firstShot(float[] tensor, int frame, int fromRow, int toRow) {
    float[] values = new float[toRow - fromRow];
    for (int row = fromRow; row < toRow; row++) {
      values[row - fromRow] = tensor[row * ExampleBatch.COLUMNS + frame * ExampleBatch.SHOTS];
    }
    return values;
  }
}
