package org.bonestream.train;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.zip.CRC32;
import org.bonestream.solve.body.Prior;
import org.bonestream.testing.ReferenceData;
import org.junit.jupiter.api.Test;

class PriorRecipeTest {
  private final MotionLibrary motion =
      MotionLibrary.read(ReferenceData.path("motion")).only(List.of("02"));

  /** If this fails, the recipe no longer gives the shipped weights: train them anew. */
  @Test
  void aShortTrainingGivesTheBytesThatItGaveWhenTheWeightsWereMade() {
    CRC32 sum = new CRC32();
    sum.update(new PriorRecipe().train(motion, 1, 0.0002, line -> {}));
    assertThat(sum.getValue()).isEqualTo(1820134998L);
  }

  @Test
  void theShippedPriorTakesAFifthOffASimulatedDetectorsError() {
    String[] figures =
        new PriorRecipe()
            .evaluate(Prior.shipped().toBytes(), motion)
            .replaceAll("[^0-9.]+", " ")
            .strip()
            .split(" ", -1);
    assertThat(Double.parseDouble(figures[1])).isLessThan(0.8 * Double.parseDouble(figures[0]));
  }
}
