package org.bonestream.rig.mapping;

import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.bonestream.rig.scene.HumanoidBone;
import org.bonestream.rig.scene.WorldPose;

/** Finds humanoid bones by the names that common tools give them. docs/rigs.md lists the tools. */
final class BonesByName {
  /** A bone and its names, separated by spaces, with the most specific first. */
  private record BoneAliases(HumanoidBone bone, String words) {}

  /**
   * Each bone takes the shallowest unassigned node that has its first matching alias. The order
   * settles what tools disagree on: "leg" is the thigh only if no other node is, "shoulder"
   * likewise the upper arm, and a "foot" below an "ankle" is the toes.
   */
  private static final List<BoneAliases> ALIASES =
      List.of(
          new BoneAliases(HumanoidBone.HIPS, "hips hip pelvis"),
          new BoneAliases(HumanoidBone.SPINE, "lowerback spine abdomen abdomenlower waist torso"),
          new BoneAliases(HumanoidBone.CHEST, "chest chestlower thorax"),
          new BoneAliases(HumanoidBone.UPPER_CHEST, "upperchest chestupper"),
          new BoneAliases(HumanoidBone.NECK, "neck necklower lowerneck necktwist"),
          new BoneAliases(HumanoidBone.HEAD, "head"),
          new BoneAliases(
              HumanoidBone.LEFT_UPPER_ARM,
              "upperarm uparm armupper arm shldr shldrbend humerus shoulder"),
          new BoneAliases(HumanoidBone.LEFT_SHOULDER, "clavicle collar collarbone shoulder"),
          new BoneAliases(
              HumanoidBone.LEFT_LOWER_ARM,
              "lowerarm forearm forearmbend lowarm armlower elbow radius"),
          new BoneAliases(HumanoidBone.LEFT_HAND, "wrist hand"),
          new BoneAliases(
              HumanoidBone.LEFT_UPPER_LEG, "upperleg upleg legupper thigh thighbend femur leg hip"),
          new BoneAliases(
              HumanoidBone.LEFT_LOWER_LEG, "lowerleg lowleg leglower calf shin knee tibia leg"),
          new BoneAliases(HumanoidBone.LEFT_FOOT, "ankle foot"),
          new BoneAliases(HumanoidBone.LEFT_TOES, "toes toe toebase ball foot"));

  /** Rigify numbers its whole trunk, from the hips to the head, as one spine. */
  private static final Map<HumanoidBone, String> RIGIFY_SPINE_NUMBERS =
      Map.of(
          HumanoidBone.HIPS,
          "",
          HumanoidBone.SPINE,
          "001",
          HumanoidBone.CHEST,
          "003",
          HumanoidBone.NECK,
          "004",
          HumanoidBone.HEAD,
          "006");

  private static final String DEFORM_PREFIX = "DEF-";

  private BonesByName() {}

  static Map<HumanoidBone, Integer> find(WorldPose restPose, List<BoneName> names) {
    List<Integer> candidates = candidates(restPose);
    Map<HumanoidBone, Integer> bones = rigifyTrunk(restPose, candidates);
    for (BoneAliases aliases : ALIASES) {
      for (int side = 0; side < 2; side++) {
        HumanoidBone bone = aliases.bone.onSide(side);
        int wantedSide = bone.hasSide() ? side : BoneName.NO_SIDE;
        for (String word : aliases.words.split(" ", -1)) {
          candidates.stream()
              .filter(
                  node -> names.get(node).matches(word, wantedSide) && !bones.containsValue(node))
              .findFirst()
              .ifPresent(node -> bones.putIfAbsent(bone, node));
        }
      }
    }
    return bones;
  }

  /**
   * Returns the joints that deform the mesh. In a rig with controls, those have Rigify's prefix.
   */
  static List<Integer> deformJoints(WorldPose restPose) {
    List<Integer> marked =
        restPose.tree().breadthFirst().stream()
            .filter(node -> restPose.node(node).name().startsWith(DEFORM_PREFIX))
            .toList();
    return marked.size() > 12
        ? marked
        : restPose.tree().breadthFirst().stream()
            .filter(node -> restPose.node(node).joint())
            .toList();
  }

  /** Exporters may leave a bone with no weights out of the skin, so other nodes come last. */
  private static List<Integer> candidates(WorldPose restPose) {
    List<Integer> deformJoints = deformJoints(restPose);
    if (!deformJoints.isEmpty()
        && restPose.node(deformJoints.get(0)).name().startsWith(DEFORM_PREFIX)) {
      return deformJoints;
    }
    return restPose.tree().breadthFirst().stream()
        .filter(node -> restPose.node(node).joint() || isOffsetFromParent(restPose, node))
        .sorted(Comparator.comparing(node -> !restPose.node(node).joint()))
        .toList();
  }

  /** A skinned mesh named "head" sits beside the skeleton, with no offset of its own. */
  private static boolean isOffsetFromParent(WorldPose restPose, int node) {
    return restPose.tree().parent(node) >= 0
        && restPose.distance(node, restPose.tree().parent(node)) > 0;
  }

  private static Map<HumanoidBone, Integer> rigifyTrunk(
      WorldPose restPose, List<Integer> candidates) {
    Map<HumanoidBone, Integer> trunk = new EnumMap<>(HumanoidBone.class);
    RIGIFY_SPINE_NUMBERS.forEach(
        (bone, number) ->
            candidates.stream()
                .filter(
                    node ->
                        restPose
                            .node(node)
                            .name()
                            .matches("(DEF-)?spine[._]?" + number + "(_\\d+)?"))
                .findFirst()
                .ifPresent(node -> trunk.put(bone, node)));
    boolean hasHead =
        candidates.stream().anyMatch(node -> restPose.node(node).name().equalsIgnoreCase("head"));
    return trunk.size() == RIGIFY_SPINE_NUMBERS.size() && !hasHead
        ? trunk
        : new EnumMap<>(HumanoidBone.class);
  }
}
