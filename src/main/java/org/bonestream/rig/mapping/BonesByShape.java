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
 * Finds humanoid bones in a standing skeleton whose names say nothing: the legs lead to its two
 * lowest points, the arms to the outermost ones, and the neck to the highest.
 */
final class BonesByShape {
  private final WorldPose rest;
  private final Hierarchy tree;
  private final Vector3d up;
  private final List<Integer> joints;
  private final Map<HumanoidBone, Integer> bones = new EnumMap<>(HumanoidBone.class);
  private double misfit;

  private BonesByShape(WorldPose rest, List<Integer> joints, Vector3d up) {
    this.rest = rest;
    this.joints = joints;
    this.up = up;
    tree = rest.tree;
  }

  /** Empty if the skeleton has no such shape. Which side is the left one is not yet settled. */
  static Map<HumanoidBone, Integer> find(WorldPose rest) {
    List<Integer> joints = BonesByName.deforming(rest);
    List<Vector3d> ups = new ArrayList<>(Facing.axes());
    // A skeleton may stand upright in a tilted frame, which is then that of a node at its top.
    for (int node : joints.subList(0, Math.min(3, joints.size()))) {
      Facing.axes().forEach(axis -> ups.add(rest.rotations[node].transformUnit(axis)));
    }
    BonesByShape best = null;
    for (Vector3d up : ups) {
      BonesByShape search = new BonesByShape(rest, joints, up);
      if (search.body() && (best == null || search.misfit < best.misfit - 0.01)) {
        best = search;
      }
    }
    return best == null ? Map.of() : best.bones;
  }

  private boolean body() {
    int toe = most(node -> -height(node), this::isEnd);
    int top = most(this::height, node -> true);
    if (toe < 0) {
      return false;
    }
    double crotch = height(toe) + 0.2 * (height(top) - height(toe));
    int otherToe =
        most(node -> -height(node), node -> isEnd(node) && isAbove(tree.fork(node, toe), crotch));
    if (otherToe < 0
        || !limbs(toe, otherToe, HumanoidBone.LEFT_UPPER_LEG, LimbShape.LimbKind.LEG)) {
      return false;
    }
    Vector3d left =
        rest.between(at(HumanoidBone.RIGHT_UPPER_LEG), at(HumanoidBone.LEFT_UPPER_LEG)).normalize();
    int pelvis = tree.fork(toe, otherToe);
    // Hair, wings and skirts come in pairs too, so each joint up the trunk is tried as the chest.
    BonesByShape best = null;
    List<Integer> column = tree.path(tree.fork(pelvis, top), top);
    for (int chest : column.subList(0, Math.min(column.size(), LimbShape.MOST_JOINTS))) {
      BonesByShape trial = new BonesByShape(rest, joints, up);
      trial.bones.putAll(bones);
      if (trial.arms(chest, top, left) && (best == null || trial.misfit < best.misfit)) {
        best = trial;
      }
    }
    if (best != null) {
      bones.putAll(best.bones);
      misfit += best.misfit;
    }
    return best != null;
  }

  private boolean arms(int chest, int top, Vector3d left) {
    Predicate<Integer> branches = node -> isEnd(node) && tree.fork(node, top) == chest;
    int finger = most(node -> rest.tip(node).dot(left), branches);
    int otherFinger = most(node -> -rest.tip(node).dot(left), branches);
    if (finger < 0
        || !limbs(finger, otherFinger, HumanoidBone.LEFT_UPPER_ARM, LimbShape.LimbKind.ARM)) {
      return false;
    }
    double arm = rest.distance(at(HumanoidBone.LEFT_UPPER_ARM), at(HumanoidBone.LEFT_HAND));
    misfit +=
        0.2
            * Math.abs(
                arm / rest.distance(at(HumanoidBone.LEFT_UPPER_LEG), at(HumanoidBone.LEFT_FOOT))
                    - 0.7);
    return trunk(chest, left);
  }

  /** Takes a pair of like limbs that end in these joints, and the toes or collarbones of each. */
  private boolean limbs(int one, int other, HumanoidBone upper, LimbShape.LimbKind kind) {
    int fork = tree.fork(one, other);
    List<List<Integer>> chains = List.of(tree.path(fork, one), tree.path(fork, other));
    if (fork < 0 || chains.get(0).isEmpty() || chains.get(1).isEmpty()) {
      return false;
    }
    double[] lengths = new double[2];
    for (int side = 0; side < 2; side++) {
      List<Integer> chain = chains.get(side);
      Optional<LimbShape> found = LimbShape.along(rest, chain, chains.get(1 - side), kind);
      if (found.isEmpty()) {
        return false;
      }
      LimbShape limb = found.get();
      HumanoidBone first = upper.on(side);
      bones.put(first, limb.upper());
      bones.put(first.below(), limb.lower());
      bones.put(first.below().below(), limb.end());
      int after = chain.indexOf(limb.end()) + 1;
      if (upper == HumanoidBone.LEFT_UPPER_ARM && chain.get(0) != limb.upper()) {
        bones.put(HumanoidBone.LEFT_SHOULDER.on(side), chain.get(0));
      } else if (upper == HumanoidBone.LEFT_UPPER_LEG && after < chain.size()) {
        bones.put(HumanoidBone.LEFT_TOES.on(side), chain.get(after));
      }
      lengths[side] = limb.length();
      misfit += limb.misfit();
      if (upper == HumanoidBone.LEFT_UPPER_LEG
          && rest.between(limb.end(), limb.upper()).dot(up) < 0.7 * limb.length()) {
        return false;
      }
    }
    return Math.abs(lengths[0] - lengths[1]) < 0.15 * lengths[0];
  }

  private boolean trunk(int chest, Vector3d left) {
    double width = rest.distance(at(HumanoidBone.LEFT_UPPER_ARM), at(HumanoidBone.RIGHT_UPPER_ARM));
    int crown =
        most(
            this::height,
            node ->
                node != chest
                    && tree.isUnder(node, chest)
                    && Math.abs(rest.between(chest, node).dot(left)) < 0.1 * width);
    int hips =
        tree.fork(
            chest, tree.fork(at(HumanoidBone.LEFT_UPPER_LEG), at(HumanoidBone.RIGHT_UPPER_LEG)));
    if (crown < 0 || hips < 0 || hips == chest) {
      return false;
    }
    bones.put(HumanoidBone.HIPS, hips);
    bones.put(HumanoidBone.HEAD, head(tree.path(chest, crown)));
    return true;
  }

  /** Where eyes or hair branch off, else the last joint that is not just the head's end. */
  private int head(List<Integer> chain) {
    for (int node : chain.subList(1, chain.size())) {
      if (tree.children(node).size() > 1) {
        return node;
      }
    }
    int last = chain.size() - 1;
    boolean marksEnd =
        last >= 2
            && rest.nodes.get(chain.get(last)).tip() == null
            && rest.distance(chain.get(last), chain.get(last - 1))
                > 1.25 * rest.distance(chain.get(last - 1), chain.get(last - 2));
    return chain.get(marksEnd ? last - 1 : last);
  }

  private int at(HumanoidBone role) {
    return bones.getOrDefault(role, -1);
  }

  private double height(int node) {
    return rest.tip(node).dot(up);
  }

  private boolean isAbove(int node, double height) {
    return node >= 0 && rest.positions[node].dot(up) > height;
  }

  private boolean isEnd(int node) {
    return tree.children(node).stream().noneMatch(child -> rest.nodes.get(child).joint());
  }

  /** The joint with the most of something, or -1. */
  private int most(ToDoubleFunction<Integer> measure, Predicate<Integer> among) {
    return joints.stream().filter(among).max(Comparator.comparingDouble(measure)).orElse(-1);
  }
}
