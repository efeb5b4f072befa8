package org.bonestream.rig;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.bonestream.export.GltfValidator;
import org.bonestream.export.Motions;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;
import org.bonestream.testing.ExternalTools;
import org.bonestream.testing.ReferenceData;
import org.joml.Matrix4d;
import org.joml.Vector3d;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Rigged takes in Khronos's validator, and in three.js and three-vrm in a real browser. */
class PlayersIT extends RigTestBase {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final List<Bone> CHECKED_BONES =
      List.of(Bone.LEFT_UPPER_ARM, Bone.LEFT_HAND, Bone.RIGHT_UPPER_ARM, Bone.RIGHT_HAND);

  private final Motion take = leftArmUpAndRightArmAhead();
  private final List<Map<String, Object>> playbacks = new ArrayList<>();

  /**
   * Starts in a T-pose and then holds one pose. The keyframe at 2/30 s is in the middle of the
   * hold.
   */
  private static Motion leftArmUpAndRightArmAhead() {
    Pose held =
        Motions.pose(
            Map.of(
                Bone.LEFT_UPPER_ARM,
                Motions.rotation(45, 0, 0, 1),
                Bone.RIGHT_UPPER_ARM,
                Motions.rotation(90, 0, 1, 0)));
    return Motions.of(List.of(Motions.pose(Map.of()), held, held, held));
  }

  private Path write(Path rig) throws IOException {
    return Motions.write(
            Motions.exporter("--rig", rig, "--format", "glb"),
            take,
            folder.resolve("on_" + rig.getFileName()))
        .get(0);
  }

  @Test
  @Tag(ReferenceData.TAG)
  void theValidatorFindsNoErrorThatTheModelDidNotHave() throws Exception {
    List<Path> files = new ArrayList<>();
    for (RealRig rig : RealRig.ALL) {
      files.add(write(rig.path()));
      files.add(rig.isBvh() ? write(rig.path()) : rig.path());
    }
    List<GltfValidator.Report> reports = GltfValidator.check(files);
    for (int i = 0; i < RealRig.ALL.size(); i++) {
      List<String> allowed =
          RealRig.ALL.get(i).isBvh() ? List.of() : reports.get(2 * i + 1).errors();
      assertThat(reports.get(2 * i).errors()).as(RealRig.ALL.get(i).file()).isEqualTo(allowed);
    }
  }

  @Test
  void aSkinnedRigAndABvhRigGiveValidFiles() throws Exception {
    assertThat(
            GltfValidator.check(List.of(write(mannequinVrm()), write(bvhRig(RigBuilder.mixamo())))))
        .hasSize(2)
        .allSatisfy(report -> assertThat(report.errors()).isEmpty());
  }

  @Test
  void nodesThatHadMatricesAreValidOnceAnimated() throws Exception {
    Path rig =
        RigBuilder.mixamo()
            .randomizeAxes(9)
            .wrapIn("Top", new Matrix4d().scaling(-1, 1, 1))
            .write(folder);
    assertThat(GltfValidator.check(List.of(write(rig))).get(0).errors()).isEmpty();
  }

  @Test
  void threeJsPlaysEveryFileWithTheLeftArmOnTheLeftAndTheFeetOnTheFloor() throws Exception {

    List<Path> builtIn =
        Motions.write(
            Motions.exporter("--format", "glb,bvh,vrma"), take, folder.resolve("built-in"));
    add(builtIn.get(0), Bone::label, true);
    add(builtIn.get(1), Bone::label, false);
    add(mannequinVrm(), Bone::label, false).put("vrma", builtIn.get(2).toString());
    add(write(mannequinGlb()), Bone::label, true);
    RigBuilder aPosed = RigBuilder.mixamo().rotate("LeftArm", Motions.rotation(-45, 0, 0, 1));
    add(write(bvhRig(aPosed)), aPosed::name, true);
    add(write(aPosed.randomizeAxes(3).write(folder)), aPosed::name, false);
    assertThreeJsShowsTheHeldPose();
  }

  @Test
  @Tag(ReferenceData.TAG)
  void threeJsPlaysEveryRealRigWithTheLeftArmOnTheLeftAndTheFeetOnTheFloor() throws Exception {
    Path vrma =
        Motions.write(Motions.exporter("--format", "vrma"), take, folder.resolve("take")).get(0);
    for (RealRig rig : RealRig.ALL) {
      boolean hasFeet = !rig.file().matches("idle.*|vrm1_spec.*");
      add(write(rig.path()), rig::name, hasFeet);
      if (rig.file().endsWith(".vrm")) {
        add(rig.path(), Bone::label, false).put("vrma", vrma.toString());
      }
    }
    assertThreeJsShowsTheHeldPose();
  }

  private Path bvhRig(RigBuilder rig) throws IOException {
    return Files.writeString(folder.resolve("skeleton.bvh"), rig.bvh());
  }

  private void assertThreeJsShowsTheHeldPose() throws Exception {
    ExternalTools.nodeModule("@pixiv/three-vrm-animation");
    Path list = Files.write(folder.resolve("playbacks.json"), JSON.writeValueAsBytes(playbacks));
    JsonNode results =
        JSON.readTree(
            ExternalTools.run(
                "node", "src/test/node/play.js", ExternalTools.program("chromium"), list));
    assertThat(results).hasSameSizeAs(playbacks);
    for (int i = 0; i < playbacks.size(); i++) {
      JsonNode sample = results.get(i).get(0);
      double[][] positions = JSON.convertValue(sample.get("positions"), double[][].class);
      // A VRMA cannot straighten a model's own T-pose, which may be a few degrees off.
      double degrees = playbacks.get(i).containsKey("vrma") ? 5 : 0.1;
      assertThat(positions[0][0]).as("%s", playbacks.get(i)).isPositive();
      assertThat(angle(positions[0], positions[1], new Vector3d(1, 1, 0)))
          .as("%s", playbacks.get(i))
          .isLessThan(degrees);
      assertThat(angle(positions[2], positions[3], new Vector3d(0, 0, 1)))
          .as("%s", playbacks.get(i))
          .isLessThan(degrees);
      if (playbacks.get(i).get("hasFeet").equals(true)) {
        assertThat(sample.get("lowest").asDouble(1))
            .as("%s", playbacks.get(i))
            .isBetween(-0.005, 0.005);
      }
    }
  }

  private Map<String, Object> add(Path model, Function<Bone, String> names, boolean hasFeet) {
    playbacks.add(
        new HashMap<>(
            Map.of(
                "model",
                model.toString(),
                "seconds",
                List.of(2.0 / 30),
                "nodes",
                CHECKED_BONES.stream().map(names).toList(),
                "hasFeet",
                hasFeet)));
    return playbacks.get(playbacks.size() - 1);
  }

  private static double angle(double[] from, double[] to, Vector3d expected) {
    return Math.toDegrees(new Vector3d(to).sub(new Vector3d(from)).angle(expected));
  }
}
