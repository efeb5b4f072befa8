package org.bonestream.rig;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.bonestream.export.Motions;
import org.bonestream.skeleton.Motion;
import org.bonestream.testing.ReferenceData;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The checks of {@link RetargetingTest} that other tools' real rigs must pass too. */
@Tag(ReferenceData.TAG)
class RealRigsTest extends RigTestBase {
  static List<RealRig> rigs() {
    return RealRig.ALL;
  }

  static List<RealRig> models() {
    return RealRig.ALL.stream().filter(rig -> !rig.isBvh()).toList();
  }

  @ParameterizedTest
  @MethodSource("rigs")
  void limbsPointAlikeAndFeetStayPlantedAlsoOnShortLegs(RealRig rig) throws IOException {
    Motion walk = Motions.truth("walk-u-turn");
    for (Path file : List.of(rig.path(), rig.withShortLegs(folder))) {
      assertWalksWithoutSliding(file, rig::name, walk);
    }
  }

  @ParameterizedTest
  @MethodSource("models")
  void theModelIsUntouchedAndTheTakeIsItsLastAnimation(RealRig rig) throws IOException {
    assertOnlyAnAnimationIsAdded(rig.path());
  }
}
