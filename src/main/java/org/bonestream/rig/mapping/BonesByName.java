package org.bonestream.rig.mapping;

import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.bonestream.rig.scene.HumanoidBone;
import org.bonestream.rig.scene.WorldPose;

/** Finds humanoid bones by the names that common tools give them. */
final class BonesByName {
  private record BoneAliases(HumanoidBone role, String best) {}

  /**
   * Each role takes the first of its words that a free node has, and the shallowest such node. The
   * order settles what tools disagree on: a "leg" is the thigh only where nothing else is, a
   * "shoulder" likewise the upper arm, and a "foot" below an "ankle" is the toes.
   */
  private static final List<BoneAliases> WORDS =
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
  private static final Map<HumanoidBone, String> RIGIFY =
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

  private static final String DEFORMS = "DEF-";

  private BonesByName() {}

  static Map<HumanoidBone, Integer> find(WorldPose rest, List<BoneName> names) {
    List<Integer> candidates = candidates(rest);
    Map<HumanoidBone, Integer> bones = rigifyTrunk(rest, candidates);
    for (BoneAliases words : WORDS) {
      for (int side = 0; side < 2; side++) {
        HumanoidBone role = words.role.on(side);
        int wantedSide = role.hasSide() ? side : BoneName.NO_SIDE;
        for (String word : words.best.split(" ", -1)) {
          candidates.stream()
              .filter(node -> names.get(node).is(word, wantedSide) && !bones.containsValue(node))
              .findFirst()
              .ifPresent(node -> bones.putIfAbsent(role, node));
        }
      }
    }
    return bones;
  }

  /** The joints that a mesh follows: of a rig with controls, only its deforming ones. */
  static List<Integer> deforming(WorldPose rest) {
    List<Integer> marked =
        rest.tree.order().stream()
            .filter(node -> rest.nodes.get(node).name().startsWith(DEFORMS))
            .toList();
    return marked.size() > 12
        ? marked
        : rest.tree.order().stream().filter(node -> rest.nodes.get(node).joint()).toList();
  }

  /** Exporters may leave a bone with no weights out of the skin, so other nodes come last. */
  private static List<Integer> candidates(WorldPose rest) {
    List<Integer> deforming = deforming(rest);
    if (!deforming.isEmpty() && rest.nodes.get(deforming.get(0)).name().startsWith(DEFORMS)) {
      return deforming;
    }
    return rest.tree.order().stream()
        .filter(node -> rest.nodes.get(node).joint() || hangsFromJoint(rest, node))
        .sorted(Comparator.comparing(node -> !rest.nodes.get(node).joint()))
        .toList();
  }

  /** A skinned mesh named "head" sits beside the skeleton, with no offset of its own. */
  private static boolean hangsFromJoint(WorldPose rest, int node) {
    return rest.tree.parent(node) >= 0 && rest.distance(node, rest.tree.parent(node)) > 0;
  }

  private static Map<HumanoidBone, Integer> rigifyTrunk(WorldPose rest, List<Integer> candidates) {
    Map<HumanoidBone, Integer> trunk = new EnumMap<>(HumanoidBone.class);
    RIGIFY.forEach(
        (role, number) ->
            candidates.stream()
                .filter(
                    node ->
                        rest.nodes
                            .get(node)
                            .name()
                            .matches("(DEF-)?spine[._]?" + number + "(_\\d+)?"))
                .findFirst()
                .ifPresent(node -> trunk.put(role, node)));
    boolean hasHead =
        candidates.stream().anyMatch(node -> rest.nodes.get(node).name().equalsIgnoreCase("head"));
    return trunk.size() == RIGIFY.size() && !hasHead ? trunk : new EnumMap<>(HumanoidBone.class);
  }
}
