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

/** Settles which node is which humanoid bone: the user's word, then VRM's, names and shape. */
public final class BoneFinder {
  private static final List<HumanoidBone> LIMBS =
      HumanoidBone.ALL.stream().filter(role -> role.required && role.hasSide()).toList();

  /** With this many limb bones named, a shape that says otherwise is not believed. */
  private static final int CONVINCING_NAMES = 7;

  private BoneFinder() {}

  /**
   * Every required bone, and the optional ones that the rig has.
   *
   * @param poses the rig at rest, and then in any other pose that it may stand in
   */
  public static Map<HumanoidBone, Integer> find(
      List<WorldPose> poses,
      Map<HumanoidBone, Integer> stated,
      Map<HumanoidBone, Integer> mapped,
      Consumer<String> source) {
    WorldPose rest = poses.get(0);
    List<BoneName> names = BoneName.of(rest.nodes);
    Map<HumanoidBone, Integer> bones = merged(rest, Map.of(), stated, mapped);
    String how = "from its VRM table";
    if (stated.isEmpty() || !missing(bones).isEmpty()) {
      Map<HumanoidBone, Integer> named = BonesByName.find(rest, names);
      bones = merged(rest, named, stated, mapped);
      how = "by their names";
      for (int i = 0; i < poses.size() && !missing(bones).isEmpty(); i++) {
        Map<HumanoidBone, Integer> shaped = byShape(poses.get(i), names, named, bones);
        if (!shaped.isEmpty()) {
          bones = merged(rest, shaped, stated, mapped);
          how = "by the skeleton's shape";
        }
      }
    }
    if (!missing(bones).isEmpty()) {
      throw new BadInputException(
          "these bones are missing: " + missing(bones) + "; name them in a file for --rig-map");
    }
    source.accept(mapped.isEmpty() ? how : "from the mapping file, and " + how);
    return bones;
  }

  /** Empty unless the shape is a body's, and agrees with any convincing names. */
  private static Map<HumanoidBone, Integer> byShape(
      WorldPose pose,
      List<BoneName> names,
      Map<HumanoidBone, Integer> named,
      Map<HumanoidBone, Integer> known) {
    Map<HumanoidBone, Integer> shaped = BonesByShape.find(pose);
    if (shaped.isEmpty()) {
      return shaped;
    }
    Map<HumanoidBone, Integer> sided =
        isMirrored(pose, names, shaped, known) ? Facing.mirrored(shaped) : shaped;
    List<Integer> namedLimbs = LIMBS.stream().filter(named::containsKey).map(named::get).toList();
    if (namedLimbs.size() >= CONVINCING_NAMES
        && !LIMBS.stream().map(sided::get).toList().containsAll(namedLimbs)) {
      return Map.of();
    }
    Integer head = named.get(HumanoidBone.HEAD);
    if (head != null && pose.tree.isUnder(sided.getOrDefault(HumanoidBone.HEAD, -1), head)) {
      sided.put(HumanoidBone.HEAD, head);
    }
    return sided;
  }

  /** By known bones or by names, else by the way the feet and knees point, else as glTF faces. */
  private static boolean isMirrored(
      WorldPose pose,
      List<BoneName> names,
      Map<HumanoidBone, Integer> shaped,
      Map<HumanoidBone, Integer> known) {
    int votes = 0;
    for (HumanoidBone role : LIMBS) {
      int node = shaped.getOrDefault(role, -1);
      int side = names.get(node).side();
      votes += side == BoneName.NO_SIDE ? 0 : role.on(side) == role ? 1 : -1;
      votes += known.getOrDefault(role, -1) == node ? 2 : 0;
      votes -= known.getOrDefault(role.mirrored(), -1) == node ? 2 : 0;
    }
    if (votes != 0) {
      return votes < 0;
    }
    Facing facing = new Facing(pose, shaped);
    Vector3d ahead = facing.ahead();
    return facing.toesAhead() + facing.kneesAhead() + 0.01 * (ahead.z - ahead.y) < 0;
  }

  /** Later tables win, and a node has one role. The hips and spine follow from the others. */
  private static Map<HumanoidBone, Integer> merged(
      WorldPose rest,
      Map<HumanoidBone, Integer> guessed,
      Map<HumanoidBone, Integer> stated,
      Map<HumanoidBone, Integer> mapped) {
    Map<HumanoidBone, Integer> bones = new EnumMap<>(HumanoidBone.class);
    for (Map<HumanoidBone, Integer> table : List.of(guessed, stated, mapped)) {
      bones.values().removeAll(table.values());
      bones.putAll(table);
    }
    bones.values().removeIf(node -> node == BoneMapFile.NONE);
    Hierarchy tree = rest.tree;
    int head = bones.getOrDefault(HumanoidBone.HEAD, -1);
    int arm = bones.getOrDefault(HumanoidBone.LEFT_UPPER_ARM, -1);
    int top = head >= 0 ? head : arm;
    int legs =
        tree.fork(
            bones.getOrDefault(HumanoidBone.LEFT_UPPER_LEG, -1),
            bones.getOrDefault(HumanoidBone.RIGHT_UPPER_LEG, -1));
    int hips = bones.getOrDefault(HumanoidBone.HIPS, tree.fork(legs, top));
    if (hips >= 0 && !bones.containsValue(hips)) {
      bones.put(HumanoidBone.HIPS, hips);
    }
    if (hips >= 0
        && top != hips
        && tree.isUnder(top, hips)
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
        .filter(role -> role.required && !bones.containsKey(role))
        .map(HumanoidBone::label)
        .collect(Collectors.joining(", "));
  }
}
