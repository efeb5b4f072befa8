package org.bonestream.rig;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.bonestream.export.Motions.degreesBetween;
import static org.bonestream.export.Motions.pose;
import static org.bonestream.export.Motions.rotation;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.bonestream.export.GlbFile;
import org.bonestream.export.Motions;
import org.bonestream.export.PlayedAnimation;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.joml.Matrix4d;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RetargetingTest extends RigTestBase {
  private static final Pose T_POSE = pose(Map.of());

  /** Returns a node's world-space rotation from one frame to another. */
  private static Quaterniond rotationBetween(
      PlayedAnimation played, String node, int from, int to) {
    return played.rotation(node, to).mul(played.rotation(node, from).conjugate());
  }

  @Test
  void anyRestRotationsUnderScaledAndRotatedAncestorsGiveTheSameMotion() throws IOException {
    RigBuilder rig = RigBuilder.mixamo().randomizeAxes(3);
    rig.wrapIn("Armature", new Matrix4d().rotationXYZ(0.4, 2, -1).scale(0.01));
    rig.wrapIn("Scene", new Matrix4d().translation(3, -2, 5).rotateY(Math.PI).scale(250));
    assertFollows(rig);
    Pose pose = Motions.poses(randomTake()).get(0);
    PlayedAnimation played = play(rig, T_POSE, pose);
    for (Bone bone : List.of(Bone.HIPS, Bone.CHEST, Bone.HEAD, Bone.LEFT_HAND, Bone.RIGHT_FOOT)) {
      assertThat(
              degreesBetween(
                  rotationBetween(played, rig.name(bone), 0, 1),
                  pose.worldRotations()[bone.ordinal()]))
          .isLessThan(0.01);
    }
    assertThat(played.position("LeftFoot", 0).distance(0.25, 0.2, 0)).isLessThan(0.01);
  }

  @Test
  void aMirroredRigStillRaisesTheArmOnItsLeft() throws IOException {
    RigBuilder rig =
        RigBuilder.mixamo().randomizeAxes(4).wrapIn("Mirror", new Matrix4d().scaling(-1, 1, 1));
    PlayedAnimation played = play(rig, pose(Map.of(Bone.LEFT_UPPER_ARM, rotation(90, 0, 0, 1))));
    assertThat(played.position("RightHand", 0).x).isPositive();
    assertThat(played.position("RightHand", 0).y).isGreaterThan(1.9);
    assertThat(played.position("LeftToeBase", 0).z).isCloseTo(0.13, within(1e-3));
  }

  @Test
  void anAPoseWithBentElbowsComesToLevelArmsWithPalmsDown() throws IOException {
    RigBuilder rig = RigBuilder.mixamo();
    rig.add("LeftHandIndex1", "LeftHand", 0.82, 1.42, 0.03)
        .add("LeftHandMiddle1", "LeftHand", 0.83, 1.42, 0)
        .add("LeftHandPinky1", "LeftHand", 0.82, 1.42, -0.03);
    rig.rotate("LeftHand", rotation(20, 0, 0, 1))
        .rotate("LeftForeArm", rotation(-40, 0, 1, 0).rotateX(0.5));
    rig.rotate("LeftArm", rotation(-45, 0, 0, 1).rotateX(0.3))
        .rotate("RightArm", rotation(45, 0, 0, 1));
    rig.rotate("LeftUpLeg", rotation(20, 0, 1, 0)).rotate("RightFoot", rotation(-20, 0, 1, 0));
    assertFollows(rig);
    PlayedAnimation played = play(rig, T_POSE);
    for (String node :
        List.of(
            "LeftArm",
            "LeftHand",
            "RightHand",
            "LeftUpLeg",
            "LeftFoot",
            "RightUpLeg",
            "RightFoot")) {
      assertThat(degreesBetween(played.rotation(node, 0), new Quaterniond()))
          .as(node)
          .isLessThan(0.1);
    }
  }

  @Test
  void limbsParentedToControlsFollowTheBody() throws IOException {
    RigBuilder rig =
        RigBuilder.mixamo()
            .add("Control", null, 0, 0, 0)
            .add("LeftHandIndex1", "Control", 0.8, 1.42, 0);
    List.of("Hips", "LeftFoot", "RightUpLeg", "LeftShoulder", "RightArm", "Neck")
        .forEach(node -> rig.reparent(node, "Control"));
    assertFollows(rig.randomizeAxes(5));
    PlayedAnimation played = play(rig.write(folder), randomTake(), "glb");
    assertThat(played.position("LeftHandIndex1", 5).distance(played.position("LeftHand", 5)))
        .isCloseTo(0.07, within(1e-4));
    assertThat(played.position("Neck", 5).distance(played.position("Spine2", 5)))
        .isCloseTo(0.14, within(1e-4));
  }

  @Test
  void theSpinesBendIsSpreadEvenly() throws IOException {
    PlayedAnimation played =
        play(
            RigBuilder.mixamo(),
            pose(Map.of(Bone.SPINE, rotation(30, 1, 0, 0), Bone.CHEST, rotation(30, 1, 0, 0))));
    List<String> chain = List.of("Hips", "Spine", "Spine1", "Spine2");
    for (int i = 1; i < chain.size(); i++) {
      assertThat(
              degreesBetween(
                  played.rotation(chain.get(i - 1), 0), played.rotation(chain.get(i), 0)))
          .isCloseTo(20, within(0.2));
    }
  }

  @Test
  void collarbonesRiseOnlyWithARaisedArm() throws IOException {
    PlayedAnimation played =
        play(
            RigBuilder.mixamo(),
            pose(
                Map.of(
                    Bone.LEFT_UPPER_ARM,
                    rotation(-80, 0, 0, 1),
                    Bone.RIGHT_UPPER_ARM,
                    rotation(-90, 0, 0, 1))));
    assertThat(played.position("LeftArm", 0).y).isCloseTo(1.42, within(1e-4));
    assertThat(played.position("RightArm", 0).y).isBetween(1.46, 1.5);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.5})
  void forearmTwistDoesNotDependOnHowTheSolverDistributedIt(double solved) throws IOException {
    Pose rolled =
        pose(
            Map.of(
                Bone.LEFT_LOWER_ARM,
                rotation(80 * solved, 1, 0, 0),
                Bone.LEFT_HAND,
                rotation(80 - 80 * solved, 1, 0, 0)));
    PlayedAnimation plain = play(RigBuilder.mixamo(), rolled);
    assertThat(degreesBetween(plain.rotation("LeftForeArm", 0), rotation(40, 1, 0, 0)))
        .isLessThan(0.01);
    PlayedAnimation twisting =
        play(RigBuilder.mixamo().add("lowerarm_twist_01_l", "LeftForeArm", 0.665, 1.42, 0), rolled);
    assertThat(degreesBetween(twisting.rotation("LeftForeArm", 0), new Quaterniond()))
        .isLessThan(0.01);
    assertThat(degreesBetween(twisting.rotation("lowerarm_twist_01_l", 0), rotation(60, 1, 0, 0)))
        .isLessThan(0.01);
    assertThat(degreesBetween(twisting.rotation("LeftHand", 0), rotation(80, 1, 0, 0)))
        .isLessThan(0.01);
  }

  @Test
  void aFullHandTwistNeverFlipsTheForearm() throws IOException {
    PlayedAnimation played =
        play(
            RigBuilder.mixamo(),
            IntStream.range(0, 80)
                .mapToObj(i -> pose(Map.of(Bone.LEFT_HAND, rotation(5 * i, 1, 0, 0))))
                .toArray(Pose[]::new));
    for (int frame = 1; frame < 80; frame++) {
      assertThat(
              degreesBetween(
                  played.rotation("LeftForeArm", frame - 1), played.rotation("LeftForeArm", frame)))
          .isLessThan(5.1);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.5, 2})
  void rootMotionIsScaledByLegLength(double scale) throws IOException {
    Pose away = pose(Map.of());
    away.root()[0] = 3;
    PlayedAnimation played =
        play(RigBuilder.mixamo().wrapIn("Size", new Matrix4d().scaling(scale)), away);
    assertThat(played.position("Hips", 0).x).isCloseTo(3 * scale * 0.84 / 0.902, within(1e-3));
    assertThat(played.position("LeftFoot", 0).y).isCloseTo(0.08 * scale, within(1e-3));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 0.7})
  void limbsPointAlikeAndFeetStayPlantedAlsoOnShortLegs(double legScale) throws IOException {
    RigBuilder rig = RigBuilder.mixamo().scaleLegs(legScale);
    assertWalksWithoutSliding(
        Files.writeString(folder.resolve("rig.bvh"), rig.bvh()), rig::name, Motions.walk());
    assertWalksWithoutSliding(rig.randomizeAxes(2).write(folder), rig::name, Motions.walk());
  }

  @Test
  void aSkinnedModelWalksOnTheSolesOfItsMesh() throws IOException {
    assertWalksWithoutSliding(mannequinGlb(), Bone::label, Motions.walk());
  }

  @Test
  void theModelIsUntouchedAndTheTakeIsItsLastAnimation() throws IOException {
    assertOnlyAnAnimationIsAdded(mannequinVrm());
  }

  @Test
  void aBvhRigKeepsItsNamesOffsetsAndUnitUnderAReferenceJoint() throws IOException {
    RigBuilder rig =
        RigBuilder.mixamo()
            .rotate("LeftArm", rotation(-45, 0, 0, 1))
            .wrapIn("Reference", new Matrix4d().scaling(0.01));
    Path file = Files.writeString(folder.resolve("rig.bvh"), rig.bvh());
    assertFollows(rig, file);
    PlayedAnimation source = new PlayedAnimation(file);
    PlayedAnimation played = play(file, Motions.of(List.of(T_POSE)), "bvh");
    assertThat(played.names.stream().filter(name -> !name.equals("Site")))
        .containsExactlyElementsOf(source.names);
    source.names.forEach(
        name ->
            assertThat(played.position(name, -1).distance(source.position(name, -1)))
                .isLessThan(1e-5));
    assertThat(played.position("LeftFoot", 0).distance(0.1, 0.08, 0)).isLessThan(1e-4);
  }

  @Test
  void aBvhRigThatDoesNotStandAtZeroIsTakenFromItsFirstFrame() throws IOException {
    RigBuilder rig =
        RigBuilder.mixamo()
            .rotate("LeftUpLeg", rotation(180, 0, 0, 1))
            .rotate("RightUpLeg", rotation(180, 0, 0, 1));
    StringBuilder frame = new StringBuilder();
    rig.bvh()
        .lines()
        .filter(line -> line.matches("(ROOT|JOINT) .*"))
        .forEach(line -> frame.append(line.endsWith("UpLeg") ? "180 0 0 " : "0 0 0 "));
    Path file =
        Files.writeString(
            folder.resolve("rig.bvh"), rig.bvh().replace("Frames: 0", "Frames: 1") + frame);
    assertFollows(rig, file);
    assertThat(
            play(file, Motions.of(List.of(T_POSE)), "bvh")
                .position("LeftToeBase", 0)
                .distance(10, 2, 13))
        .isLessThan(0.01);
  }

  @Test
  void aModelThatWasSavedInAPoseMovesFromItsBindPose() throws IOException {
    Motion take = Motions.of(List.of(T_POSE));
    GlbFile mannequin =
        GlbFile.read(
            Motions.write(Motions.exporter("--format", "glb"), take, folder.resolve("figure"))
                .get(0));
    for (JsonNode node : mannequin.json().get("nodes")) {
      if (node.get("name").asText().matches("spine|head|leftFoot|rightHand")) {
        ArrayNode rotation = ((ObjectNode) node).putArray("rotation");
        rotation.add(0.28).add(0).add(0).add(0.96);
      }
    }
    PlayedAnimation played = play(mannequin.write(folder.resolve("posed.glb")), take, "glb");
    for (Bone bone : Bone.ALL) {
      assertThat(degreesBetween(played.rotation(bone.label(), 0), new Quaterniond()))
          .isLessThan(0.05);
      assertThat(
              played
                  .position(bone.label(), 0)
                  .distance(Skeleton.STANDARD.restPosition(bone.ordinal(), new Vector3d())))
          .isLessThan(1e-3);
    }
  }
}
