package org.bonestream.rig.mapping;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.bonestream.common.BadInputException;
import org.bonestream.rig.scene.Hierarchy;
import org.bonestream.rig.scene.HumanoidBone;
import org.bonestream.rig.scene.WorldPose;
import org.joml.Vector3d;

/**
 * Maps humanoid bones to a rig's nodes. The user's mapping file comes first, then a VRM's humanoid
 * table, then the nodes' names, and last the skeleton's shape.
 */
public final class BoneFinder {
  private static final List<HumanoidBone> LIMBS =
      HumanoidBone.ALL.stream().filter(bone -> bone.required && bone.hasSide()).toList();

  /** When this many limb bones are found by name, a match by shape must agree with them. */
  private static final int MIN_TRUSTED_NAMES = 7;

  private BoneFinder() {}

  /**
   * Returns the node of every required bone, and of the optional ones that the rig has.
   *
   * @param poses the rest pose, followed by any other pose in which the rig may be standing
   * @param declared the bones of the file's own humanoid table
   * @param mapped the bones of the user's mapping file
   * @param reportSource is told how the bones were found, as a phrase for the user
   */
  public static Map<HumanoidBone, Integer> find(
      List<WorldPose> poses,
      Map<HumanoidBone, Integer> declared,
      Map<HumanoidBone, Integer> mapped,
      Consumer<String> reportSource) {
    WorldPose restPose = poses.get(0);
    List<BoneName> names = BoneName.of(restPose.nodes());
    Map<HumanoidBone, Integer> bones = merged(restPose, Map.of(), declared, mapped);
    String source = "from its VRM table";
    if (declared.isEmpty() || !missing(bones).isEmpty()) {
      Map<HumanoidBone, Integer> fromNames = BonesByName.find(restPose, names);
      bones = merged(restPose, fromNames, declared, mapped);
      source = "by their names";
      for (int i = 0; i < poses.size() && !missing(bones).isEmpty(); i++) {
        Map<HumanoidBone, Integer> fromShape = byShape(poses.get(i), names, fromNames, bones);
        if (!fromShape.isEmpty()) {
          bones = merged(restPose, fromShape, declared, mapped);
          source = "by the skeleton's shape";
        }
      }
    }
    if (!missing(bones).isEmpty()) {
      throw new BadInputException(
          "these bones are missing: " + missing(bones) + "; name them in a file for --rig-map");
    }
    reportSource.accept(mapped.isEmpty() ? source : "from the mapping file, and " + source);
    return bones;
  }

  /** Returns no bones unless the shape is a body's and agrees with any trusted names. */
  private static Map<HumanoidBone, Integer> byShape(
      WorldPose pose,
      List<BoneName> names,
      Map<HumanoidBone, Integer> fromNames,
      Map<HumanoidBone, Integer> known) {
    Map<HumanoidBone, Integer> fromShape = BonesByShape.find(pose);
    if (fromShape.isEmpty()) {
      return fromShape;
    }
    Map<HumanoidBone, Integer> sided =
        isMirrored(pose, names, fromShape, known) ? RigOrientation.mirrored(fromShape) : fromShape;
    List<Integer> namedLimbs =
        LIMBS.stream().filter(fromNames::containsKey).map(fromNames::get).toList();
    if (namedLimbs.size() >= MIN_TRUSTED_NAMES
        && !LIMBS.stream().map(sided::get).toList().containsAll(namedLimbs)) {
      return Map.of();
    }
    Integer head = fromNames.get(HumanoidBone.HEAD);
    if (head != null && pose.tree().isInSubtree(sided.getOrDefault(HumanoidBone.HEAD, -1), head)) {
      sided.put(HumanoidBone.HEAD, head);
    }
    return sided;
  }

  /**
   * Returns whether a match by shape has left and right swapped. Known bones and sided names vote
   * first. On a tie, the direction of the toes and knees decides, and last glTF's forward axis.
   */
  private static boolean isMirrored(
      WorldPose pose,
      List<BoneName> names,
      Map<HumanoidBone, Integer> fromShape,
      Map<HumanoidBone, Integer> known) {
    int votes = 0;
    for (HumanoidBone bone : LIMBS) {
      int node = fromShape.getOrDefault(bone, -1);
      int side = names.get(node).side();
      votes += side == BoneName.NO_SIDE ? 0 : bone.onSide(side) == bone ? 1 : -1;
      votes += known.getOrDefault(bone, -1) == node ? 2 : 0;
      votes -= known.getOrDefault(bone.mirrored(), -1) == node ? 2 : 0;
    }
    if (votes != 0) {
      return votes < 0;
    }
    RigOrientation orientation = new RigOrientation(pose, fromShape);
    Vector3d forward = orientation.forward();
    return orientation.toeForwardOffset()
            + orientation.kneeForwardOffset()
            + 0.01 * (forward.z - forward.y)
        < 0;
  }

  /**
   * Merges the tables so that later ones override earlier ones and no node has two bones. Missing
   * hips and spine are derived from the other bones.
   */
  private static Map<HumanoidBone, Integer> merged(
      WorldPose restPose,
      Map<HumanoidBone, Integer> guessed,
      Map<HumanoidBone, Integer> declared,
      Map<HumanoidBone, Integer> mapped) {
    Map<HumanoidBone, Integer> bones = new EnumMap<>(HumanoidBone.class);
    for (Map<HumanoidBone, Integer> table : List.of(guessed, declared, mapped)) {
      bones.values().removeAll(table.values());
      bones.putAll(table);
    }
    bones.values().removeIf(node -> node == BoneMapFile.NONE);
    Hierarchy tree = restPose.tree();
    int head = bones.getOrDefault(HumanoidBone.HEAD, -1);
    int arm = bones.getOrDefault(HumanoidBone.LEFT_UPPER_ARM, -1);
    int top = head >= 0 ? head : arm;
    int pelvis =
        tree.commonAncestor(
            bones.getOrDefault(HumanoidBone.LEFT_UPPER_LEG, -1),
            bones.getOrDefault(HumanoidBone.RIGHT_UPPER_LEG, -1));
    int hips = bones.getOrDefault(HumanoidBone.HIPS, tree.commonAncestor(pelvis, top));
    if (hips >= 0 && !bones.containsValue(hips)) {
      bones.put(HumanoidBone.HIPS, hips);
    }
    if (hips >= 0
        && top != hips
        && tree.isInSubtree(top, hips)
        && !bones.containsKey(HumanoidBone.SPINE)) {
      int first = tree.path(hips, top).get(0);
      bones.remove(HumanoidBone.CHEST, first);
      if (!bones.containsValue(first)) {
        bones.put(HumanoidBone.SPINE, first);
      }
    }
    return bones;
  }

  private static String missing(Map<HumanoidBone, Integer> bones) {
    return HumanoidBone.ALL.stream()
        .filter(bone -> bone.required && !bones.containsKey(bone))
        .map(HumanoidBone::label)
        .collect(Collectors.joining(", "));
  }
}
