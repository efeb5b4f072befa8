package org.bonestream.export;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.bonestream.export.Motions.degreesBetween;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.testing.ExternalTools;
import org.bonestream.testing.ReferenceData;
import org.bonestream.testing.Scores;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The built-in skeleton's files, in readers that are not the product's. */
class AnimationFilesTest {
  @TempDir Path folder;

  private static Motion randomTake(int frames) {
    Random random = new Random(2);
    return Motions.of(Stream.generate(() -> Motions.randomPose(random)).limit(frames).toList());
  }

  private Path write(String format, Motion motion, Object... flags) throws IOException {
    Exporter exporter =
        Motions.exporter(Stream.concat(Stream.of("--format", format), Stream.of(flags)).toArray());
    return Motions.write(exporter, motion, folder.resolve("take" + motion.frameCount())).get(0);
  }

  private static void assertPlays(
      PlayedAnimation played, Motion motion, double unitsPerMeter, int frameStride) {
    List<Pose> poses = Motions.poses(motion);
    assertThat(played.frames()).isEqualTo(poses.size());
    for (int frame = poses.size() - 1; frame >= 0; frame -= frameStride) {
      Vector3d[] expected = motion.skeleton().positions(poses.get(frame));
      for (Bone bone : Bone.ALL) {
        assertThat(
                played
                    .position(bone.label(), frame)
                    .div(unitsPerMeter)
                    .distance(expected[bone.ordinal()]))
            .isLessThan(1e-4);
      }
    }
  }

  @Test
  void khronosValidatorFindsNothing() throws Exception {
    List<Path> files = new ArrayList<>();
    for (int frames : new int[] {1, 2, 2049}) {
      files.add(write("glb", randomTake(frames)));
      files.add(write("vrma", randomTake(frames)));
    }
    assertThat(GltfValidator.check(files))
        .hasSize(6)
        .containsOnly(new GltfValidator.Report(List.of(), List.of()));
  }

  @Test
  void assimpPlaysBvhInEveryOrderAndGlbAsTheyWereMeant() throws Exception {
    Motion motion = randomTake(5);
    Path converted = folder.resolve("assimp.glb");
    for (RotationOrder order : RotationOrder.values()) {
      ExternalTools.run(
          ExternalTools.program("assimp"),
          "export",
          write("bvh", motion, "--rotation-order", order),
          converted,
          "-fglb2");
      assertPlays(new PlayedAnimation(converted), motion, 100, 1);
    }
    ExternalTools.run(
        ExternalTools.program("assimp"), "export", write("glb", motion), converted, "-fglb2");
    assertPlays(new PlayedAnimation(converted), motion, 1, 1);
    assertThat(GlbFile.read(converted).json().at("/skins/0/joints")).hasSize(Bone.COUNT);
  }

  @Test
  void bvhGlbAndJsonLinesAllHoldTheMotionAndItsTiming() throws IOException {
    Motion walk = Motions.walk();
    assertPlays(new PlayedAnimation(write("bvh", walk)), walk, 100, 1);
    assertPlays(new PlayedAnimation(write("glb", walk)), walk, 1, 1);
    List<Pose> poses = Motions.poses(walk);
    List<String> lines = Files.readAllLines(write("jsonl", walk));
    assertThat(lines).hasSameSizeAs(poses);
    ObjectMapper json = new ObjectMapper();
    for (int frame = 0; frame < poses.size(); frame++) {
      Pose pose = poses.get(frame);
      JsonNode message = json.readTree(lines.get(frame));
      assertThat(message.get("timestamp_us").asLong()).isEqualTo(pose.timestampUs());
      assertThat(json.treeToValue(message.get("root"), float[].class))
          .containsExactly(pose.root(), within(1e-5f));
      for (int bone = 0; bone < Bone.COUNT; bone++) {
        double[] q = json.treeToValue(message.get("rotations").get(bone), double[].class);
        assertThat(
                degreesBetween(
                    new Quaterniond(q[0], q[1], q[2], q[3]),
                    pose.rotation(bone, new Quaterniond())))
            .isLessThan(0.005);
      }
    }
  }

  @Test
  @Tag(ReferenceData.TAG)
  void bvhGlbAndJsonLinesOfTheTrueMotionAllScorePerfectly() throws Exception {
    Motions.write(Motions.exporter(), Motions.truth("run"), folder.resolve("run"));
    for (String format : List.of("bvh", "glb", "jsonl")) {
      JsonNode score = Scores.of("benchmark", folder, format).findValue("run");
      for (String error : List.of("rotation", "direction", "jitter", "root")) {
        assertThat(score.get(error).asDouble()).as("%s %s", format, error).isLessThan(0.005);
      }
      assertThat(score.get("covered").asDouble()).isEqualTo(100);
    }
  }

  @Test
  void aTakeTooLongForMemoryKeepsEveryFrameInPlace() throws IOException {
    Motion motion = randomTake(2 * 2048 + 3);
    assertPlays(new PlayedAnimation(write("glb", motion)), motion, 1, 97);
  }

  @Test
  void keyframesOfARevolutionStayInOneHemisphereAndKeepTheDuration() throws IOException {
    Motion motion =
        Motions.of(
            Skeleton.STANDARD,
            91,
            i -> Motions.pose(Map.of(Bone.HIPS, Motions.rotation(8 * i % 360, 0, 1, 0))));
    GlbFile glb = GlbFile.read(write("glb", motion));
    float[] keys = glb.floats(glb.lastAnimation().at("/samplers/0/output"));
    for (int offset = 4; offset < keys.length; offset += 4) {
      assertThat(keys[offset + 1] * keys[offset - 3] + keys[offset + 3] * keys[offset - 1])
          .isGreaterThan(0.99f);
    }
    assertThat(glb.floats(glb.lastAnimation().at("/samplers/0/input"))[90])
        .isCloseTo(3, within(1e-6f));
  }

  @Test
  void aVrmaHasVrmsBonesInATPoseAndMovesOnlyTheHips() throws IOException {
    Motion motion = randomTake(4);
    Path file = write("vrma", motion);
    GlbFile glb = GlbFile.read(file);
    JsonNode extension = glb.json().at("/extensions/VRMC_vrm_animation");
    assertThat(extension.get("specVersion").asText()).isEqualTo("1.0");
    PlayedAnimation played = new PlayedAnimation(file);
    for (Bone bone : Bone.ALL) {
      assertThat(
              played.names.get(
                  extension.at("/humanoid/humanBones/" + bone.label() + "/node").asInt(-1)))
          .isEqualTo(bone.label());
    }
    assertThat(played.position("hips", -1).y).isGreaterThan(0.5);
    assertThat(glb.lastAnimation().findValuesAsText("path"))
        .containsOnly("rotation", "translation")
        .containsOnlyOnce("translation");
    assertPlays(played, motion, 1, 1);
    assertThat(
            degreesBetween(
                played.rotation("leftHand", 0),
                Motions.poses(motion).get(0).worldRotations()[Bone.LEFT_HAND.ordinal()]))
        .isLessThan(0.01);
  }
}
