package org.bonestream.solve.body.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PoseModelTest {
  private final PoseModel model = PoseModel.shipped();
  private final Random random = new Random(1);

  private float[][] features(int frames) {
    float[][] features = new float[frames][PoseFeatures.WITH_AXES];
    for (float[] frame : features) {
      IntStream.range(0, frame.length).forEach(i -> frame[i] = (float) random.nextGaussian(0, 0.3));
    }
    return features;
  }

  @Test
  void aBatchOfManyPerformersGivesEachTheBitsOfASingleRun() {
    float[][] features = features(40);
    double[] seconds = random.doubles(features.length, 0.01, 0.1).toArray();
    List<Integer> performers = random.ints(features.length, 0, 6).boxed().toList();
    List<List<RunningAverages>> alone = Stream.generate(model::newMemory).limit(6).toList();
    List<PoseOutputs> expected = new ArrayList<>();
    for (int i = 0; i < features.length; i++) {
      expected.addAll(
          model.causal(
              new float[][] {features[i]},
              List.of(alone.get(performers.get(i))),
              new double[] {seconds[i]}));
    }
    List<List<RunningAverages>> together = Stream.generate(model::newMemory).limit(6).toList();
    assertThat(model.causal(features, performers.stream().map(together::get).toList(), seconds))
        .usingRecursiveComparison()
        .isEqualTo(expected);
  }

  @Test
  void theTwoSidedFormSeesBothWays() {
    float[][] features = features(9);
    double[] seconds = random.doubles(features.length, 0.03, 0.04).toArray();
    float[] middle = model.twoSided(features, seconds).get(4).values();
    for (int changed : new int[] {0, 8}) {
      float[][] other = features.clone();
      other[changed] = features(1)[0];
      assertThat(model.twoSided(other, seconds).get(4).values()).isNotEqualTo(middle);
    }
  }
}
