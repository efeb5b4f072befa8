package org.bonestream.rig;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.bonestream.export.Motions.rotation;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import org.bonestream.common.BadInputException;
import org.bonestream.export.GlbFile;
import org.bonestream.rig.scene.HumanoidBone;
import org.bonestream.skeleton.Bone;
import org.bonestream.testing.ReferenceData;
import org.joml.Matrix4d;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class BoneMappingTest extends RigTestBase {
  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          Unreal; ; l,r; pelvis,spine_01,spine_02,spine_03,spine_04,spine_05; neck_01,neck_02,head; clavicle_@,upperarm_@,-,lowerarm_@,-,hand_@; thigh_@,-,calf_@,foot_@,ball_@
          Rigify; DEF-; L,R; spine,spine.001,spine.002,spine.003; spine.004,spine.005,spine.006; shoulder.@,upper_arm.@,upper_arm.@.001,forearm.@,forearm.@.001,hand.@; thigh.@,thigh.@.001,shin.@,foot.@,toe.@
          Daz; ; l,r; hip,abdomenLower,abdomenUpper,chestLower,chestUpper; neckLower,neckUpper,head; @Collar,@ShldrBend,@ShldrTwist,@ForearmBend,@ForearmTwist,@Hand; @ThighBend,@ThighTwist,@Shin,@Foot,@Toe
          Biped; 'Bip01 '; L,R; Pelvis,Spine,Spine1; Neck,Head; @ Clavicle,@ UpperArm,-,@ Forearm,-,@ Hand; @ Thigh,-,@ Calf,@ Foot,@ Toe0
          Character Creator; CC_Base_; L,R; Hip,Waist,Spine01,Spine02; NeckTwist01,NeckTwist02,Head; @_Clavicle,@_Upperarm,-,@_Forearm,-,@_Hand; @_Thigh,-,@_Calf,@_Foot,@_ToeBase
          VRoid; J_Bip_; L,R; C_Hips,C_Spine,C_Chest,C_UpperChest; C_Neck,C_Head; @_Shoulder,@_UpperArm,-,@_LowerArm,-,@_Hand; @_UpperLeg,-,@_LowerLeg,@_Foot,@_ToeBase
          SMPL; m_avg_; L,R; Pelvis,Spine1,Spine2,Spine3; Neck,Head; @_Collar,@_Shoulder,-,@_Elbow,-,@_Wrist; @_Hip,-,@_Knee,@_Ankle,@_Foot
          CMU; ; l,r; root,lowerback,upperback,thorax; lowerneck,upperneck,head; @clavicle,@humerus,-,@radius,-,@wrist; @femur,-,@tibia,@foot,@toes
          VRChat; ; Left,Right; Hips,Spine,Chest; Neck,Head; @ shoulder,@ arm,-,@ elbow,-,@ wrist; @ leg,-,@ knee,@ ankle,@ toe
          A character's name; Character1_; Left,Right; Hips,Spine,Spine1; Neck,Head; @Shoulder,@Arm,@ArmRoll,@ForeArm,@ForeArmRoll,@Hand; @UpLeg,@UpLegRoll,@Leg,@Foot,-
          Only required bones; ; LEFT,RIGHT; HIPS,SPINE; HEAD; -,@UPPERARM,-,@LOWERARM,-,@HAND; @UPPERLEG,-,@LOWERLEG,@FOOT,-
          """)
  void findsBonesByEachToolsNamesAndWithoutThem(
      String tool, String prefix, String sides, String spine, String neck, String arm, String leg)
      throws IOException {
    RigBuilder rig =
        new RigBuilder(sides, spine, neck, arm, leg)
            .named(name -> prefix == null ? name : prefix + name);
    assertFollows(rig.randomizeAxes(1));
    assertFound(rig, "by their names");
    assertFound(rig.nameless(), "by the skeleton's shape");
  }

  private void assertFound(RigBuilder rig, String how) throws IOException {
    Rig loaded = Rig.load(rig.write(folder), null);
    assertThat(loaded.notes()).containsExactly("found its bones " + how);
    for (Bone bone : Bone.ALL) {
      if (bone != Bone.SPINE && bone != Bone.NECK) {
        assertThat(loaded.name(loaded.node(bone))).as(bone.label()).isEqualTo(rig.name(bone));
      }
    }
  }

  @Test
  void findsTheShapeOfAnAPosedRigWithATailAndPigtailsThatLiesZUp() throws IOException {
    RigBuilder rig =
        RigBuilder.mixamo()
            .rotate("LeftArm", rotation(-50, 0, 0, 1))
            .rotate("RightArm", rotation(50, 0, 0, 1));
    rig.add("Tail", "Hips", 0, 0.9, -0.1).add("TailEnd", "Tail", 0, 0.3, -0.4);
    rig.add("HairL", "Head", 0.1, 1.7, 0).add("HairLEnd", "HairL", 0.7, 1.5, -0.1);
    rig.add("HairR", "Head", -0.1, 1.7, 0).add("HairREnd", "HairR", -0.7, 1.5, -0.1);
    rig.wrapIn("Scene", new Matrix4d().rotationX(Math.PI / 2).rotateY(Math.PI).scale(40))
        .nameless();
    assertFound(rig, "by the skeleton's shape");
    assertFollows(rig);
  }

  @Test
  void takesTheBonesOfAVrmFromItsHumanoidTable() throws IOException {
    Path file = mannequinVrm();
    GlbFile vrm = GlbFile.read(file);
    JsonNode nodes = vrm.json().get("nodes");
    ((ObjectNode) nodes.get(Bone.LEFT_HAND.ordinal())).put("name", "rightHand");
    ((ObjectNode) nodes.get(Bone.RIGHT_HAND.ordinal())).put("name", "leftHand");
    Rig rig = Rig.load(vrm.write(file), null);
    assertThat(rig.notes()).containsExactly("found its bones from its VRM table");
    assertThat(Bone.ALL).allSatisfy(bone -> assertThat(rig.node(bone)).isEqualTo(bone.ordinal()));
  }

  static List<RealRig> realRigs() {
    return RealRig.ALL;
  }

  @ParameterizedTest
  @MethodSource("realRigs")
  @Tag(ReferenceData.TAG)
  void findsTheSameBonesOfARealRigWithoutItsNames(RealRig real) throws IOException {
    Path copy = folder.resolve(real.file());
    if (real.isBvh()) {
      AtomicInteger count = new AtomicInteger();
      Files.writeString(
          copy,
          Pattern.compile("(ROOT|JOINT) \\S+")
              .matcher(Files.readString(real.path()))
              .replaceAll(match -> "$1 n" + count.incrementAndGet()));
    } else {
      GlbFile glb = GlbFile.read(real.path());
      glb.json().remove("extensions");
      for (JsonNode node : glb.json().get("nodes")) {
        ((ObjectNode) node).remove("name");
      }
      glb.write(copy);
    }
    Rig named = Rig.load(real.path(), null);
    Rig nameless = Rig.load(copy, null);
    for (Bone bone : Bone.ALL) {
      if (bone.compareTo(Bone.SPINE) < 0 || bone.compareTo(Bone.HEAD) > 0) {
        assertThat(named.name(nameless.node(bone))).isEqualTo(named.name(named.node(bone)));
      }
    }
    assertThat(nameless.tPose.distance(nameless.node(Bone.HEAD), named.node(Bone.HEAD)))
        .isLessThan(0.01);
  }

  @Test
  void oneErrorListsEveryMissingBone() throws IOException {
    Path file =
        new RigBuilder(
                "Left,Right",
                "Hips,Spine",
                "Neck,Head",
                "@Shoulder,@Arm,-,@ForeArm,-,-",
                "@UpLeg,-,@Leg,-,-")
            .write(folder);
    assertThatThrownBy(() -> Rig.load(file, null))
        .isInstanceOf(BadInputException.class)
        .hasMessage(
            file
                + ": these bones are missing: leftHand, rightHand, leftFoot, rightFoot; name them in a file for --rig-map");
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8, 'leftHand: Grip\r\nleft_toes: null\nleftThumbProximal: x'",
    "UTF-16, '{\n\t\"LeftHand\": {\"node\": \"grip\"}\n}'"
  })
  void aMappingFileOverridesWhatWasFound(String charset, String table) throws IOException {
    Path file = RigBuilder.mixamo().add("Grip", "LeftHand", 0.8, 1.42, 0).write(folder);
    Rig rig = Rig.load(file, Files.write(folder.resolve("map"), table.getBytes(charset)));
    assertThat(rig.name(rig.node(Bone.LEFT_HAND))).isEqualTo("Grip");
    assertThat(rig.name(rig.node(Bone.RIGHT_HAND))).isEqualTo("RightHand");
    assertThat(rig.humanoid.has(HumanoidBone.LEFT_TOES)).isEqualTo(!table.contains("null"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "{leftHnad: Hips, head: Skull}; 'leftHnad' is not a humanoid bone .* head: the rig has no node \"Skull\"",
        "{leftHand: Head, head: Head}; head and leftHand are the same node",
        "{leftUpperArm: LeftForeArm, leftLowerArm: LeftArm}; leftUpperArm hangs from leftLowerArm.*",
        "{head: Head, head: Neck}; line 1.*Duplicate field 'head'.*",
        "[Hips]; needs lines such as.*"
      },
      quoteCharacter = '`')
  void aWrongMappingIsExplained(String table, String cause) throws IOException {
    Path file = RigBuilder.mixamo().write(folder);
    Path map = Files.write(folder.resolve("map.yaml"), table.getBytes(StandardCharsets.UTF_8));
    assertThatThrownBy(() -> Rig.load(file, map))
        .isInstanceOf(BadInputException.class)
        .hasMessageMatching("\\S+: " + cause);
  }
}
