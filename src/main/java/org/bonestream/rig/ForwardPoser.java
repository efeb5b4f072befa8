package org.bonestream.rig;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.bonestream.rig.scene.Hierarchy;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Skeleton;
import org.joml.Matrix4d;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/**
 * Poses a rig by forward kinematics alone. Unlike {@link Retargeter} it moves no foot, so the rig
 * shows exactly the rotations that it is given.
 */
public final class ForwardPoser {
  private final Rig rig;
  private final Hierarchy tree;
  private final int hips;

  /** For each joint of a finger other than the thumb, 1 on the left and -1 on the right. */
  private final int[] fingerSides;

  /** By the wrist's node. A modeller's relaxed hand would be some 20 degrees off its rotation. */
  private final Map<Integer, Quaterniond> handAlignments = new HashMap<>();

  public ForwardPoser(Rig rig) {
    this.rig = rig;
    tree = rig.humanoid.tree();
    hips = rig.node(Bone.HIPS);
    fingerSides = new int[tree.size()];
    for (Bone hand : List.of(Bone.LEFT_HAND, Bone.RIGHT_HAND)) {
      int wrist = rig.node(hand);
      handAlignments.put(
          wrist, TPose.handAlignment(rig.tPose, rig.humanoid, hand == Bone.LEFT_HAND ? 0 : 1));
      double palm = 0.2 * rig.tPose.distance(wrist, rig.node(Bone.ALL.get(hand.parent())));
      for (int node : tree.subtree(wrist)) {
        if (rig.tPose.distance(node, wrist) > palm && !rig.name(node).matches("(?is).*thumb.*")) {
          fingerSides[node] = hand == Bone.LEFT_HAND ? 1 : -1;
        }
      }
    }
  }

  /**
   * The rig's proportions, with the hips midway between the hip joints as {@link #pose} has them.
   */
  public Skeleton skeleton() {
    double[] rest = rig.skeleton().rest();
    rest[0] = 0;
    rest[2] = 0;
    return new Skeleton(rest);
  }

  /**
   * Returns every node's transform to model space.
   *
   * @param root where the middle of the hip joints goes
   * @param world the 17 bones' rotations from the T-pose
   * @param curls how far each finger joint bends, in radians, for the left and the right hand
   */
  public Matrix4d[] pose(Vector3dc root, Quaterniond[] world, double[] curls) {
    Quaterniond[] turns = new Quaterniond[tree.size()];
    Vector3d[] positions = new Vector3d[tree.size()];
    for (int node : tree.breadthFirst()) {
      int parent = node == hips ? -1 : tree.parent(node);
      BoneDriver driver = rig.drivers.get(node);
      turns[node] =
          driver != null
              ? driver.rotation(world)
              : new Quaterniond(parent < 0 ? world[0] : turns[parent]);
      if (handAlignments.containsKey(node)) {
        turns[node].mul(handAlignments.get(node));
      } else if (fingerSides[node] != 0) {
        turns[node].rotateZ(-fingerSides[node] * curls[(1 - fingerSides[node]) / 2]);
      }
      positions[node] =
          parent < 0
              ? world[0].transformUnit(rig.tPose.between(hips, node))
              : turns[parent].transformUnit(rig.tPose.between(parent, node)).add(positions[parent]);
    }
    Vector3d shift =
        new Vector3d(root)
            .fma(-0.5, positions[rig.node(Bone.LEFT_UPPER_LEG)])
            .fma(-0.5, positions[rig.node(Bone.RIGHT_UPPER_LEG)]);
    Matrix4d[] transforms = new Matrix4d[tree.size()];
    Arrays.setAll(
        transforms,
        node ->
            new Matrix4d()
                .translationRotateScale(
                    positions[node].add(shift),
                    turns[node].mul(rig.tPose.rotation(node)),
                    rig.tPose.scale(node)));
    return transforms;
  }
}
