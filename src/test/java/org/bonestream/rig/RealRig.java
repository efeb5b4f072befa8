package org.bonestream.rig;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bonestream.export.GlbFile;
import org.bonestream.skeleton.Bone;
import org.bonestream.testing.ReferenceData;

/**
 * A real rig from the reference data, with its limbs' node names as they are in the file.
 *
 * @param limbs the arm's three joints and the leg's, where @ stands for the side, and | separates a
 *     left name from a right one
 */
public record RealRig(String file, String left, String right, String limbs) {
  private static final String MIXAMO = "@Arm,@ForeArm,@Hand,@UpLeg,@Leg,@Foot";

  public static final List<RealRig> ALL =
      List.of(
          new RealRig(
              "cesium_man.glb",
              "L",
              "R",
              "Skeleton_arm_joint_L__4_|Skeleton_arm_joint_R,Skeleton_arm_joint_L__3_|Skeleton_arm_joint_R__2_,Skeleton_arm_joint_L__2_|Skeleton_arm_joint_R__3_,leg_joint_@_1,leg_joint_@_2,leg_joint_@_3"),
          new RealRig(
              "idle_loop.vrma", "l", "r", "@_up_arm,@_low_arm,@_hand,@_up_leg,@_low_leg,@_foot"),
          new RealRig("mixamo_xbot.glb", "mixamorig:Left", "mixamorig:Right", MIXAMO),
          new RealRig("mixamo_zyx_cm.bvh", "mixamorig:Left", "mixamorig:Right", MIXAMO),
          new RealRig(
              "pirouette_mixed_orders.bvh", "l", "r", "@Shldr,@ForeArm,@Hand,@Thigh,@Shin,@Foot"),
          new RealRig("readyplayerme_apose.glb", "Left", "Right", MIXAMO),
          new RealRig(
              "vrm0_lowpoly_girl.vrm",
              ".l_Armature",
              ".r_Armature",
              "upper_arm@,lowerarm@,hand@,thigh@,shin@,foot@"),
          new RealRig(
              "vrm0_voxel_rotated_rest.vrm",
              "Left",
              "Right",
              "@ arm,@ elbow,@ wrist,@ leg,@ knee,@ ankle"),
          new RealRig(
              "vrm1_simple_bot.vrm",
              "J_left",
              "J_right",
              "@UpperArm,@LowerArm,@Hand,@UpperLeg,@LowerLeg,@Foot"),
          new RealRig(
              "vrm1_spec_sample_rotated_rest.vrm",
              "L",
              "R",
              "UpperArm.@,LowerArm.@,Hand.@,UpperLeg.@,LowerLeg.@,Foot.@"),
          new RealRig("walk_zxy_cm.bvh", "Left", "Right", MIXAMO));

  private static final List<Bone> SHORTENED_BONES =
      List.of(Bone.LEFT_LOWER_LEG, Bone.LEFT_FOOT, Bone.RIGHT_LOWER_LEG, Bone.RIGHT_FOOT);

  public Path path() {
    return ReferenceData.path("data/rigs/" + file);
  }

  boolean isBvh() {
    return file.endsWith(".bvh");
  }

  public String name(Bone bone) {
    boolean onLeft = bone.label().startsWith("left");
    int index =
        List.of("UpperArm", "LowerArm", "Hand", "UpperLeg", "LowerLeg", "Foot")
            .indexOf(bone.label().replaceFirst("left|right", ""));
    String[] sides = limbs.split(",", -1)[index].split("\\|", -1);
    return sides[onLeft ? 0 : sides.length - 1].replace("@", onLeft ? left : right);
  }

  /** A copy whose thighs and shins are 0.7 times as long. */
  public Path withShortLegs(Path folder) throws IOException {
    Path copy = folder.resolve("short_" + file);
    List<String> names = SHORTENED_BONES.stream().map(this::name).toList();
    if (isBvh()) {
      String text = Files.readString(path());
      for (String name : names) {
        Matcher found =
            Pattern.compile("(JOINT " + name + "\\s+\\{\\s+OFFSET)\\s+(\\S+)\\s+(\\S+)\\s+(\\S+)")
                .matcher(text);
        text =
            found.replaceFirst(
                match ->
                    "$1 "
                        + shorter(match.group(2))
                        + " "
                        + shorter(match.group(3))
                        + " "
                        + shorter(match.group(4)));
      }
      return Files.writeString(copy, text);
    }
    GlbFile glb = GlbFile.read(path());
    for (JsonNode node : glb.json().get("nodes")) {
      for (int axis = 0; names.contains(node.path("name").asText()) && axis < 3; axis++) {
        ArrayNode offset = (ArrayNode) node.get("translation");
        offset.set(axis, shorter(offset.get(axis).asText()));
      }
    }
    return glb.write(copy);
  }

  private static double shorter(String length) {
    return 0.7 * Double.parseDouble(length);
  }

  @Override
  public String toString() {
    return file;
  }
}
