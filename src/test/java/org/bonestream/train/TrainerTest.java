package org.bonestream.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.function.Consumer;
import org.bonestream.solve.net.Mlp;
import org.bonestream.solve.net.WeightsFile;
import org.bonestream.train.motion.SplitMix64;
import org.junit.jupiter.api.Test;

class TrainerTest {
  /** A product and a comparison, neither of which one layer could learn. */
  private static final class Arithmetic implements Trainer.Dataset {
    @Override
    public void draw(SplitMix64 random, Consumer<Trainer.Example> out) {
      float x = (float) random.uniform(-1, 1);
      float y = (float) random.uniform(-1, 1);
      out.accept(new Trainer.Example(new float[] {x, y}, new float[] {x * y, x * y > 0 ? 1 : 0}));
    }

    @Override
    public double loss(float[] output, float[] target, float[] gradient) {
      Losses losses = new Losses(output, target, gradient);
      return losses.charbonnier(0, 1, 1, 0.05) + losses.crossEntropy(1, 0.1);
    }
  }

  @Test
  void learnsANonlinearFunctionThatSurvivesTheWeightsFile() {
    Trainer.Schedule schedule = new Trainer.Schedule(List.of(2, 33, 18, 2), 150_000, 0.02, 0, 1);
    byte[] file =
        WeightsFile.toBytes(Trainer.train(new Arithmetic(), schedule, line -> {}).layers());
    Mlp.Runner network = new Mlp(WeightsFile.fromBytes(file)).runner();
    for (float x : new float[] {-0.8f, -0.3f, 0.5f}) {
      for (float y : new float[] {-0.6f, 0.4f, 0.9f}) {
        float[] output = network.apply(new float[] {x, y});
        assertThat(output[0]).isCloseTo(x * y, within(0.04f));
        assertThat(output[1] * x * y).isPositive();
      }
    }
  }
}
