package org.bonestream.rig.mapping;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import org.bonestream.rig.scene.Hierarchy;
import org.bonestream.rig.scene.HumanoidBone;
import org.bonestream.rig.scene.WorldPose;
import org.joml.Vector3d;

/**
 * Finds humanoid bones in a standing skeleton whose names are of no use. The legs lead to its two
 * lowest points, the arms to the outermost ones, and the neck to the highest. Each candidate up
 * axis is tried, and the fit with the lowest cost wins. This is our own heuristic.
 */
final class BonesByShape {
  private final WorldPose restPose;
  private final Hierarchy tree;
  private final Vector3d up;
  private final List<Integer> joints;
  private final Map<HumanoidBone, Integer> bones = new EnumMap<>(HumanoidBone.class);
  private double cost;

  private BonesByShape(WorldPose restPose, List<Integer> joints, Vector3d up) {
    this.restPose = restPose;
    this.joints = joints;
    this.up = up;
    tree = restPose.tree();
  }

  /** Returns no bones if the skeleton has no such shape. Left and right may still be swapped. */
  static Map<HumanoidBone, Integer> find(WorldPose restPose) {
    List<Integer> joints = BonesByName.deformJoints(restPose);
    List<Vector3d> upAxes = new ArrayList<>(RigOrientation.axes());
    // A skeleton may stand upright in a tilted frame, so the axes of its topmost joints are tried
    // too.
    for (int node : joints.subList(0, Math.min(3, joints.size()))) {
      RigOrientation.axes()
          .forEach(axis -> upAxes.add(restPose.rotation(node).transformUnit(axis)));
    }
    BonesByShape best = null;
    for (Vector3d up : upAxes) {
      BonesByShape search = new BonesByShape(restPose, joints, up);
      if (search.fitBody() && (best == null || search.cost < best.cost - 0.01)) {
        best = search;
      }
    }
    return best == null ? Map.of() : best.bones;
  }

  private boolean fitBody() {
    int toe = argMax(node -> -height(node), this::isLeaf);
    int top = argMax(this::height, node -> true);
    if (toe < 0) {
      return false;
    }
    double minCrotchHeight = height(toe) + 0.2 * (height(top) - height(toe));
    int otherToe =
        argMax(
            node -> -height(node),
            node -> isLeaf(node) && isAbove(tree.commonAncestor(node, toe), minCrotchHeight));
    if (otherToe < 0
        || !fitLimbPair(toe, otherToe, HumanoidBone.LEFT_UPPER_LEG, LimbFit.LimbProportions.LEG)) {
      return false;
    }
    Vector3d left =
        restPose
            .between(nodeOf(HumanoidBone.RIGHT_UPPER_LEG), nodeOf(HumanoidBone.LEFT_UPPER_LEG))
            .normalize();
    int pelvis = tree.commonAncestor(toe, otherToe);
    // Hair, wings and skirts come in pairs too, so each joint up the trunk is tried as the chest.
    BonesByShape best = null;
    List<Integer> trunk = tree.path(tree.commonAncestor(pelvis, top), top);
    for (int chest : trunk.subList(0, Math.min(trunk.size(), LimbFit.MAX_JOINTS))) {
      BonesByShape trial = new BonesByShape(restPose, joints, up);
      trial.bones.putAll(bones);
      if (trial.fitArms(chest, top, left) && (best == null || trial.cost < best.cost)) {
        best = trial;
      }
    }
    if (best != null) {
      bones.putAll(best.bones);
      cost += best.cost;
    }
    return best != null;
  }

  private boolean fitArms(int chest, int top, Vector3d left) {
    Predicate<Integer> branches = node -> isLeaf(node) && tree.commonAncestor(node, top) == chest;
    int finger = argMax(node -> restPose.tip(node).dot(left), branches);
    int otherFinger = argMax(node -> -restPose.tip(node).dot(left), branches);
    if (finger < 0
        || !fitLimbPair(
            finger, otherFinger, HumanoidBone.LEFT_UPPER_ARM, LimbFit.LimbProportions.ARM)) {
      return false;
    }
    double armLength =
        restPose.distance(nodeOf(HumanoidBone.LEFT_UPPER_ARM), nodeOf(HumanoidBone.LEFT_HAND));
    cost +=
        0.2
            * Math.abs(
                armLength
                        / restPose.distance(
                            nodeOf(HumanoidBone.LEFT_UPPER_LEG), nodeOf(HumanoidBone.LEFT_FOOT))
                    - 0.7);
    return fitTrunk(chest, left);
  }

  /**
   * Fits two limbs of similar length to the chains that end in these joints, and assigns their toes
   * or collarbones.
   */
  private boolean fitLimbPair(
      int one, int other, HumanoidBone upper, LimbFit.LimbProportions proportions) {
    int ancestor = tree.commonAncestor(one, other);
    List<List<Integer>> chains = List.of(tree.path(ancestor, one), tree.path(ancestor, other));
    if (ancestor < 0 || chains.get(0).isEmpty() || chains.get(1).isEmpty()) {
      return false;
    }
    double[] lengths = new double[2];
    for (int side = 0; side < 2; side++) {
      List<Integer> chain = chains.get(side);
      Optional<LimbFit> found =
          LimbFit.bestAlong(restPose, chain, chains.get(1 - side), proportions);
      if (found.isEmpty()) {
        return false;
      }
      LimbFit limb = found.get();
      HumanoidBone first = upper.onSide(side);
      bones.put(first, limb.upper());
      bones.put(first.limbChild(), limb.lower());
      bones.put(first.limbChild().limbChild(), limb.end());
      int after = chain.indexOf(limb.end()) + 1;
      if (upper == HumanoidBone.LEFT_UPPER_ARM && chain.get(0) != limb.upper()) {
        bones.put(HumanoidBone.LEFT_SHOULDER.onSide(side), chain.get(0));
      } else if (upper == HumanoidBone.LEFT_UPPER_LEG && after < chain.size()) {
        bones.put(HumanoidBone.LEFT_TOES.onSide(side), chain.get(after));
      }
      lengths[side] = limb.length();
      cost += limb.cost();
      if (upper == HumanoidBone.LEFT_UPPER_LEG
          && restPose.between(limb.end(), limb.upper()).dot(up) < 0.7 * limb.length()) {
        return false;
      }
    }
    return Math.abs(lengths[0] - lengths[1]) < 0.15 * lengths[0];
  }

  private boolean fitTrunk(int chest, Vector3d left) {
    double width =
        restPose.distance(
            nodeOf(HumanoidBone.LEFT_UPPER_ARM), nodeOf(HumanoidBone.RIGHT_UPPER_ARM));
    int crown =
        argMax(
            this::height,
            node ->
                node != chest
                    && tree.isInSubtree(node, chest)
                    && Math.abs(restPose.between(chest, node).dot(left)) < 0.1 * width);
    int hips =
        tree.commonAncestor(
            chest,
            tree.commonAncestor(
                nodeOf(HumanoidBone.LEFT_UPPER_LEG), nodeOf(HumanoidBone.RIGHT_UPPER_LEG)));
    if (crown < 0 || hips < 0 || hips == chest) {
      return false;
    }
    bones.put(HumanoidBone.HIPS, hips);
    bones.put(HumanoidBone.HEAD, findHead(tree.path(chest, crown)));
    return true;
  }

  /**
   * Returns the joint where eyes or hair branch off, or else the last joint that is not just a
   * marker for the top of the head.
   */
  private int findHead(List<Integer> chain) {
    for (int node : chain.subList(1, chain.size())) {
      if (tree.children(node).size() > 1) {
        return node;
      }
    }
    int last = chain.size() - 1;
    boolean isEndMarker =
        last >= 2
            && restPose.node(chain.get(last)).tip() == null
            && restPose.distance(chain.get(last), chain.get(last - 1))
                > 1.25 * restPose.distance(chain.get(last - 1), chain.get(last - 2));
    return chain.get(isEndMarker ? last - 1 : last);
  }

  private int nodeOf(HumanoidBone bone) {
    return bones.getOrDefault(bone, -1);
  }

  private double height(int node) {
    return restPose.tip(node).dot(up);
  }

  private boolean isAbove(int node, double height) {
    return node >= 0 && restPose.position(node).dot(up) > height;
  }

  private boolean isLeaf(int node) {
    return tree.children(node).stream().noneMatch(child -> restPose.node(child).joint());
  }

  /** Returns the joint with the highest score among those that pass the filter, or -1. */
  private int argMax(ToDoubleFunction<Integer> score, Predicate<Integer> filter) {
    return joints.stream().filter(filter).max(Comparator.comparingDouble(score)).orElse(-1);
  }
}
