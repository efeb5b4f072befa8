package org.bonestream.rig;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.bonestream.export.GlbFile;
import org.bonestream.export.Motions;
import org.bonestream.export.PlayedAnimation;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Motion;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class RealRigsTest extends RigCase {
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
      for (String format : List.of("glb", "bvh")) {
        PlayedAnimation played = play(file, walk, format);
        double metres = format.equals("glb") ? 1 : 0.01;
        RetargetingError likeness = new RetargetingError().add(walk, played, rig::name, metres);
        assertThat(likeness.direction.getAverage()).isLessThan(3);
        assertThat(likeness.slide.getCount()).isGreaterThan(30);
        assertThat(likeness.slide.getAverage()).isLessThan(0.2);
        double lowest = Double.MAX_VALUE;
        for (int frame = 0; frame < played.frames(); frame++) {
          lowest = Math.min(lowest, metres * played.position(rig.name(Bone.LEFT_FOOT), frame).y);
        }
        assertThat(lowest).isBetween(0.04, 0.13);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("models")
  void theModelIsUntouchedAndTheTakeIsItsLastAnimation(RealRig rig) throws IOException {
    play(rig.path(), randomTake(), "glb");
    GlbFile source = GlbFile.read(rig.path());
    GlbFile written = GlbFile.read(folder.resolve("out/take.glb"));
    for (var field : source.json().properties()) {
      JsonNode now = written.json().get(field.getKey());
      if (List.of("accessors", "bufferViews", "animations").contains(field.getKey())) {
        for (int i = 0; i < field.getValue().size(); i++) {
          assertThat(now.get(i)).isEqualTo(field.getValue().get(i));
        }
      } else if (!field.getKey().equals("buffers")) {
        assertThat(now).as(field.getKey()).isEqualTo(field.getValue());
      }
    }
    int length = source.json().at("/buffers/0/byteLength").asInt();
    assertThat(Arrays.mismatch(written.binary(), 0, length, source.binary(), 0, length))
        .isEqualTo(-1);
    assertThat(written.json().get("animations"))
        .hasSize(source.json().path("animations").size() + 1);
    assertThat(written.lastAnimation().get("name").asText()).isEqualTo("take");
  }
}
