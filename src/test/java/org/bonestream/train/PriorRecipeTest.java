package org.bonestream.train;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.zip.CRC32;
import org.bonestream.solve.body.Prior;
import org.bonestream.train.motion.MotionLibrary;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PriorRecipeTest {
  private MotionLibrary motion;

  @BeforeEach
  void makeTheMotion(@TempDir Path folder) throws IOException {
    motion = MotionLibrary.read(SyntheticLibrary.write(folder));
  }

  /**
   * Unless {@link SyntheticLibrary} changed, a failure means that the recipe no longer gives the
   * shipped weights, and they must be trained anew.
   */
  @Test
  void aShortTrainingGivesTheBytesThatItGaveWhenTheWeightsWereMade() {
    CRC32 sum = new CRC32();
    sum.update(new PriorRecipe().train(motion, 1, 0.0002, line -> {}));
    assertThat(sum.getValue()).isEqualTo(863827066L);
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
