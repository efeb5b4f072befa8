package org.bonestream.rig.mapping;

import java.io.Serializable;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.bonestream.common.BadInputException;
import org.bonestream.rig.scene.Hierarchy;
import org.bonestream.rig.scene.HumanoidBone;
import org.bonestream.rig.scene.WorldPose;

/**
 * A rig's humanoid bones, and the hierarchy in which they are posed. That is the file's own
 * hierarchy, except that a bone with an unanatomical parent (a foot under an IK control, say) is
 * reparented to where a body has it.
 */
public final class Humanoid implements Serializable {
  private static final long serialVersionUID = 1;

  private final Map<HumanoidBone, Integer> bones;
  private Hierarchy tree;

  public Humanoid(WorldPose restPose, Map<HumanoidBone, Integer> bones) {
    this.bones = bones;
    tree = restPose.tree();
    checkBones(restPose);
    reparent(HumanoidBone.SPINE, HumanoidBone.HIPS, node(HumanoidBone.HIPS));
    reparent(HumanoidBone.CHEST, HumanoidBone.SPINE, node(HumanoidBone.SPINE));
    reparent(
        HumanoidBone.UPPER_CHEST,
        HumanoidBone.SPINE,
        firstPresent(HumanoidBone.CHEST, HumanoidBone.SPINE));
    int top = firstPresent(HumanoidBone.UPPER_CHEST, HumanoidBone.CHEST, HumanoidBone.SPINE);
    reparent(HumanoidBone.NECK, HumanoidBone.SPINE, top);
    reparent(
        HumanoidBone.HEAD,
        has(HumanoidBone.NECK) ? HumanoidBone.NECK : HumanoidBone.SPINE,
        has(HumanoidBone.NECK) ? node(HumanoidBone.NECK) : top);
    int chest = tree.parent(firstPresent(HumanoidBone.NECK, HumanoidBone.HEAD));
    for (int side = 0; side < 2; side++) {
      HumanoidBone shoulder = HumanoidBone.LEFT_SHOULDER.onSide(side);
      reparent(shoulder, HumanoidBone.SPINE, chest);
      reparent(
          HumanoidBone.LEFT_UPPER_ARM.onSide(side),
          has(shoulder) ? shoulder : HumanoidBone.SPINE,
          has(shoulder) ? node(shoulder) : chest);
      reparent(
          HumanoidBone.LEFT_UPPER_LEG.onSide(side), HumanoidBone.HIPS, node(HumanoidBone.HIPS));
      for (HumanoidBone bone :
          List.of(
              HumanoidBone.LEFT_LOWER_ARM,
              HumanoidBone.LEFT_HAND,
              HumanoidBone.LEFT_LOWER_LEG,
              HumanoidBone.LEFT_FOOT,
              HumanoidBone.LEFT_TOES)) {
        reparent(
            bone.onSide(side),
            bone.onSide(side).limbParent(),
            node(bone.onSide(side).limbParent()));
      }
    }
    if (restPose.tree().breadthFirst().stream()
        .anyMatch(node -> tree.parent(node) != restPose.tree().parent(node))) {
      attachDetachedJoints(restPose);
    }
  }

  public Hierarchy tree() {
    return tree;
  }

  public Map<HumanoidBone, Integer> bones() {
    return Collections.unmodifiableMap(bones);
  }

  public boolean has(HumanoidBone bone) {
    return bones.containsKey(bone);
  }

  /** Returns the bone's node, or -1 for an optional bone that is absent. */
  public int node(HumanoidBone bone) {
    return bones.getOrDefault(bone, -1);
  }

  /** Returns the spine's nodes, from just above the hips to the one that carries the arms. */
  public List<Integer> spine() {
    List<Integer> path = tree.path(node(HumanoidBone.HIPS), node(HumanoidBone.HEAD));
    int arms =
        path.indexOf(
            tree.commonAncestor(node(HumanoidBone.LEFT_UPPER_ARM), node(HumanoidBone.HEAD)));
    int neck = path.indexOf(firstPresent(HumanoidBone.NECK, HumanoidBone.HEAD));
    return path.subList(0, Math.max(1, Math.min(arms + 1, neck)));
  }

  /** Returns the nodes above the {@link #spine}, up to and including the head. */
  public List<Integer> neck() {
    List<Integer> path = tree.path(node(HumanoidBone.HIPS), node(HumanoidBone.HEAD));
    return path.subList(spine().size(), path.size());
  }

  private int firstPresent(HumanoidBone... candidates) {
    for (HumanoidBone bone : candidates) {
      if (has(bone)) {
        return node(bone);
      }
    }
    return -1;
  }

  private void checkBones(WorldPose restPose) {
    for (HumanoidBone bone : bones.keySet()) {
      for (HumanoidBone other : bones.keySet()) {
        if (bone.compareTo(other) < 0 && node(bone) == node(other)) {
          throw new BadInputException(
              bone.label() + " and " + other.label() + " are the same node");
        }
      }
      double scale = Math.abs(restPose.scale(node(bone)));
      if (!(scale > 1e-9 && scale < 1e9 && restPose.position(node(bone)).length() < 1e9)) {
        throw new BadInputException(bone.label() + " has a scale of zero, or one out of range");
      }
    }
    double height = restPose.distance(node(HumanoidBone.HIPS), node(HumanoidBone.HEAD));
    for (HumanoidBone end :
        List.of(
            HumanoidBone.LEFT_HAND,
            HumanoidBone.RIGHT_HAND,
            HumanoidBone.LEFT_FOOT,
            HumanoidBone.RIGHT_FOOT)) {
      for (HumanoidBone bone : List.of(end, end.limbParent())) {
        if (!(restPose.distance(node(bone), node(bone.limbParent())) > 1e-3 * height + 1e-9)) {
          throw new BadInputException(bone.limbParent().label() + " has no length");
        }
      }
    }
  }

  /** Gives a bone a new parent, unless it already descends from {@code ancestor}. */
  private void reparent(HumanoidBone bone, HumanoidBone ancestor, int parent) {
    if (!has(bone) || tree.isInSubtree(node(bone), node(ancestor))) {
      return;
    }
    if (tree.isInSubtree(parent, node(bone))) {
      throw new BadInputException(
          ancestor.label()
              + " hangs from "
              + bone.label()
              + ", and not the other way round; correct them in a file for --rig-map");
    }
    int[] parents = tree.parents();
    parents[node(bone)] = parent;
    tree = new Hierarchy(parents);
  }

  /**
   * Parents each deforming joint that does not descend from the hips to the nearest bone. A rig
   * whose limbs are parented to controls has its fingers and face there too.
   */
  private void attachDetachedJoints(WorldPose restPose) {
    int[] parents = tree.parents();
    boolean[] attached = new boolean[parents.length];
    tree.subtree(node(HumanoidBone.HIPS)).forEach(node -> attached[node] = true);
    for (int joint : BonesByName.deformJoints(restPose)) {
      if (!attached[joint]
          && bones.values().stream().noneMatch(bone -> restPose.tree().isInSubtree(bone, joint))) {
        parents[joint] =
            bones.values().stream()
                .min(Comparator.comparingDouble(bone -> restPose.distance(bone, joint)))
                .orElseThrow();
        tree.subtree(joint).forEach(node -> attached[node] = true);
      }
    }
    tree = new Hierarchy(parents);
  }
}
