package org.bonestream.rig;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import org.bonestream.export.GlbFile;
import org.bonestream.export.Motions;
import org.bonestream.export.PlayedAnimation;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;
import org.junit.jupiter.api.io.TempDir;

/** Helpers that export a take onto a rig, play the file and check the result. */
abstract class RigTestBase {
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
      assertThat(
              new RetargetingError()
                  .add(randomTake(), played, rig::name, 1)
                  .directionDegrees
                  .getMax())
          .as(format)
          .isLessThan(0.05);
    }
  }

  void assertFollows(RigBuilder rig) throws IOException {
    assertFollows(rig, rig.write(folder));
  }

  /** In GLB and BVH alike, the limbs follow the walk, and planted feet stay still on the floor. */
  void assertWalksWithoutSliding(Path rig, Function<Bone, String> names, Motion walk)
      throws IOException {
    for (String format : List.of("glb", "bvh")) {
      PlayedAnimation played = play(rig, walk, format);
      double metersPerUnit = format.equals("glb") ? 1 : 0.01;
      RetargetingError error = new RetargetingError().add(walk, played, names, metersPerUnit);
      assertThat(error.directionDegrees.getAverage()).isLessThan(3);
      assertThat(error.extraSlide.getCount()).isGreaterThan(30);
      assertThat(error.extraSlide.getAverage()).isLessThan(0.2);
      double lowestAnkle = Double.MAX_VALUE;
      for (int frame = 0; frame < played.frames(); frame++) {
        lowestAnkle =
            Math.min(
                lowestAnkle, metersPerUnit * played.position(names.apply(Bone.LEFT_FOOT), frame).y);
      }
      assertThat(lowestAnkle).isBetween(0.04, 0.13);
    }
  }

  /** The exported GLB is the model, unchanged, with the take as one more animation. */
  void assertOnlyAnAnimationIsAdded(Path model) throws IOException {
    play(model, randomTake(), "glb");
    GlbFile source = GlbFile.read(model);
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

  /** The product's own GLB, which serves as a skinned rig that already has an animation. */
  Path mannequinGlb() throws IOException {
    return Motions.write(
            Motions.exporter("--format", "glb"), randomTake(), folder.resolve("mannequin"))
        .get(0);
  }

  /** The mannequin as a VRM 1.0 model. Its first 17 nodes are the bones. */
  Path mannequinVrm() throws IOException {
    GlbFile glb = GlbFile.read(mannequinGlb());
    glb.json().putArray("extensionsUsed").add("VRMC_vrm");
    ObjectNode vrm = glb.json().withObject("/extensions/VRMC_vrm").put("specVersion", "1.0");
    ObjectNode meta = vrm.putObject("meta").put("name", "mannequin");
    meta.put("licenseUrl", "https://vrm.dev/licenses/1.0/").putArray("authors").add("Bonestream");
    ObjectNode bones = vrm.withObject("/humanoid/humanBones");
    Bone.ALL.forEach(bone -> bones.putObject(bone.label()).put("node", bone.ordinal()));
    return glb.write(folder.resolve("mannequin.vrm"));
  }
}
