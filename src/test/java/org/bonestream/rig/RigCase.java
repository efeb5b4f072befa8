package org.bonestream.rig;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.bonestream.export.Motions;
import org.bonestream.export.PlayedAnimation;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;
import org.junit.jupiter.api.io.TempDir;

/** What tests of made-up rigs share. */
abstract class RigCase {
  @TempDir Path folder;

  static Motion randomTake() {
    Random random = new Random(6);
    return Motions.of(Stream.generate(() -> Motions.randomPose(random)).limit(12).toList());
  }

  PlayedAnimation play(RigBuilder rig, Pose... poses) throws IOException {
    return play(rig.write(folder), Motions.of(List.of(poses)), "glb");
  }

  PlayedAnimation play(Path rig, Motion motion, String format, Object... flags) throws IOException {
    Object[] all =
        Stream.concat(Stream.of("--rig", rig, "--format", format), Stream.of(flags)).toArray();
    return new PlayedAnimation(
        Motions.write(Motions.exporter(all), motion, folder.resolve("out/take")).get(0));
  }

  /** In GLB and BVH alike, every limb points as the built-in skeleton's does. */
  void assertFollows(RigBuilder rig, Path file, Object... flags) throws IOException {
    for (String format : List.of("glb", "bvh")) {
      PlayedAnimation played = play(file, randomTake(), format, flags);
      assertThat(new RetargetingError().add(randomTake(), played, rig::name, 1).direction.getMax())
          .as(format)
          .isLessThan(0.05);
    }
  }

  void assertFollows(RigBuilder rig) throws IOException {
    assertFollows(rig, rig.write(folder));
  }
}
