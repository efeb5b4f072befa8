package org.bonestream.rig.mapping;

import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.bonestream.common.BadInputException;
import org.bonestream.rig.scene.Hierarchy;
import org.bonestream.rig.scene.HumanoidBone;
import org.bonestream.rig.scene.WorldPose;

/**
 * A rig's humanoid bones, and the hierarchy that they move in. That is the file's own, except that
 * a bone which the file hangs elsewhere (a foot under the root, say) is hung where a body has it.
 */
public final class Humanoid implements Serializable {
  private static final long serialVersionUID = 1;

  private final Map<HumanoidBone, Integer> bones;
  private Hierarchy tree;

  public Humanoid(WorldPose rest, Map<HumanoidBone, Integer> bones) {
    this.bones = bones;
    tree = rest.tree;
    checkBones(rest);
    hang(HumanoidBone.SPINE, HumanoidBone.HIPS, at(HumanoidBone.HIPS));
    hang(HumanoidBone.CHEST, HumanoidBone.SPINE, at(HumanoidBone.SPINE));
    hang(
        HumanoidBone.UPPER_CHEST,
        HumanoidBone.SPINE,
        first(HumanoidBone.CHEST, HumanoidBone.SPINE));
    int top = first(HumanoidBone.UPPER_CHEST, HumanoidBone.CHEST, HumanoidBone.SPINE);
    hang(HumanoidBone.NECK, HumanoidBone.SPINE, top);
    hang(
        HumanoidBone.HEAD,
        has(HumanoidBone.NECK) ? HumanoidBone.NECK : HumanoidBone.SPINE,
        has(HumanoidBone.NECK) ? at(HumanoidBone.NECK) : top);
    int chest = tree.parent(first(HumanoidBone.NECK, HumanoidBone.HEAD));
    for (int side = 0; side < 2; side++) {
      HumanoidBone shoulder = HumanoidBone.LEFT_SHOULDER.on(side);
      hang(shoulder, HumanoidBone.SPINE, chest);
      hang(
          HumanoidBone.LEFT_UPPER_ARM.on(side),
          has(shoulder) ? shoulder : HumanoidBone.SPINE,
          has(shoulder) ? at(shoulder) : chest);
      hang(HumanoidBone.LEFT_UPPER_LEG.on(side), HumanoidBone.HIPS, at(HumanoidBone.HIPS));
      for (HumanoidBone role :
          List.of(
              HumanoidBone.LEFT_LOWER_ARM,
              HumanoidBone.LEFT_HAND,
              HumanoidBone.LEFT_LOWER_LEG,
              HumanoidBone.LEFT_FOOT,
              HumanoidBone.LEFT_TOES)) {
        hang(role.on(side), role.on(side).above(), at(role.on(side).above()));
      }
    }
    if (rest.tree.order().stream().anyMatch(node -> tree.parent(node) != rest.tree.parent(node))) {
      gatherStrays(rest);
    }
  }

  public Hierarchy tree() {
    return tree;
  }

  public Map<HumanoidBone, Integer> bones() {
    return bones;
  }

  public boolean has(HumanoidBone role) {
    return bones.containsKey(role);
  }

  /** The role's node, or -1 for an optional bone that is absent. */
  public int at(HumanoidBone role) {
    return bones.getOrDefault(role, -1);
  }

  /** The nodes above the hips, up to the one that carries the arms. */
  public List<Integer> spine() {
    List<Integer> path = tree.path(at(HumanoidBone.HIPS), at(HumanoidBone.HEAD));
    int arms = path.indexOf(tree.fork(at(HumanoidBone.LEFT_UPPER_ARM), at(HumanoidBone.HEAD)));
    int neck = path.indexOf(first(HumanoidBone.NECK, HumanoidBone.HEAD));
    return path.subList(0, Math.max(1, Math.min(arms + 1, neck)));
  }

  /** The nodes above the {@link #spine}, up to and with the head. */
  public List<Integer> neck() {
    List<Integer> path = tree.path(at(HumanoidBone.HIPS), at(HumanoidBone.HEAD));
    return path.subList(spine().size(), path.size());
  }

  private int first(HumanoidBone... roles) {
    for (HumanoidBone role : roles) {
      if (has(role)) {
        return at(role);
      }
    }
    return -1;
  }

  private void checkBones(WorldPose rest) {
    for (HumanoidBone role : bones.keySet()) {
      for (HumanoidBone other : bones.keySet()) {
        if (role.compareTo(other) < 0 && at(role) == at(other)) {
          throw new BadInputException(
              role.label() + " and " + other.label() + " are the same node");
        }
      }
      double size = Math.abs(rest.sizes[at(role)]);
      if (!(size > 1e-9 && size < 1e9 && rest.positions[at(role)].length() < 1e9)) {
        throw new BadInputException(role.label() + " has a scale of zero, or one out of range");
      }
    }
    double height = rest.distance(at(HumanoidBone.HIPS), at(HumanoidBone.HEAD));
    for (HumanoidBone end :
        List.of(
            HumanoidBone.LEFT_HAND,
            HumanoidBone.RIGHT_HAND,
            HumanoidBone.LEFT_FOOT,
            HumanoidBone.RIGHT_FOOT)) {
      for (HumanoidBone role : List.of(end, end.above())) {
        if (!(rest.distance(at(role), at(role.above())) > 1e-3 * height + 1e-9)) {
          throw new BadInputException(role.above().label() + " has no length");
        }
      }
    }
  }

  /** Gives a bone a new parent, unless it is under {@code above} already. */
  private void hang(HumanoidBone role, HumanoidBone above, int parent) {
    if (!has(role) || tree.isUnder(at(role), at(above))) {
      return;
    }
    if (tree.isUnder(parent, at(role))) {
      throw new BadInputException(
          above.label()
              + " hangs from "
              + role.label()
              + ", and not the other way round; correct them in a file for --rig-map");
    }
    int[] parents = tree.parents();
    parents[at(role)] = parent;
    tree = new Hierarchy(parents);
  }

  /** Where limbs hang from controls, so do fingers and the face. Each joins the nearest bone. */
  private void gatherStrays(WorldPose rest) {
    int[] parents = tree.parents();
    boolean[] carried = new boolean[parents.length];
    tree.subtree(at(HumanoidBone.HIPS)).forEach(node -> carried[node] = true);
    for (int stray : BonesByName.deforming(rest)) {
      if (!carried[stray]
          && bones.values().stream().noneMatch(bone -> rest.tree.isUnder(bone, stray))) {
        parents[stray] =
            bones.values().stream()
                .min(Comparator.comparingDouble(bone -> rest.distance(bone, stray)))
                .orElseThrow();
        tree.subtree(stray).forEach(node -> carried[node] = true);
      }
    }
    tree = new Hierarchy(parents);
  }
}
