package org.bonestream.rig;

import java.util.Arrays;
import org.bonestream.rig.scene.Hierarchy;
import org.bonestream.rig.scene.HumanoidBone;
import org.bonestream.skeleton.RotationSpace;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** A rig's pose in one frame, in model space. Query it for {@link Rig#rotatedNodes} only. */
public final class RigPose {
  /** Each node's rotation from the T-pose, in model space. */
  final Quaterniond[] deltaRotations;

  /** Each node's position in model space, in metres. */
  final Vector3d[] positions;

  private final Rig rig;

  /**
   * Takes each node's {@code Node.scaleRotation} back out, since the file's scale still holds it.
   */
  private final Quaterniond[] inverseScaleRotations;

  /**
   * The nodes that are posed, parents first: the rotated nodes and their ancestors up to the hips.
   */
  private final int[] order;

  private final boolean[] posed;

  RigPose(Rig rig) {
    this.rig = rig;
    Hierarchy tree = rig.humanoid.tree();
    int hips = rig.humanoid.node(HumanoidBone.HIPS);
    deltaRotations = new Quaterniond[tree.size()];
    positions = new Vector3d[tree.size()];
    inverseScaleRotations = new Quaterniond[tree.size()];
    posed = new boolean[tree.size()];
    for (int node : rig.rotatedNodes()) {
      inverseScaleRotations[node] = rig.restPose.node(node).scaleRotation().conjugate();
      for (int start : new int[] {node, rig.restPose.tree().parent(node)}) {
        for (int ancestor = start;
            tree.isInSubtree(ancestor, hips) && !posed[ancestor];
            ancestor = tree.parent(ancestor)) {
          posed[ancestor] = true;
        }
      }
    }
    order =
        tree.breadthFirst().stream().filter(node -> posed[node]).mapToInt(node -> node).toArray();
    Arrays.stream(order).forEach(node -> positions[node] = new Vector3d());
  }

  int[] order() {
    return order;
  }

  /** Forward kinematics from the hips, which stay where they are. */
  void updatePositions() {
    for (int i = 1; i < order.length; i++) {
      int node = order[i];
      int parent = rig.humanoid.tree().parent(node);
      rig.tPose.position(node).sub(rig.tPose.position(parent), positions[node]);
      deltaRotations[parent].transformUnit(positions[node]).add(positions[parent]);
    }
  }

  /** Returns the node's position in model space, in metres. */
  public Vector3d position(int node) {
    return posed[node]
        ? new Vector3d(positions[node])
        : rig.restPose.position(node).mul(rig.metersPerUnit, new Vector3d());
  }

  /** Returns the node's rotation in a space. The relative one is what its glTF node holds. */
  public Quaterniond rotation(int node, RotationSpace space) {
    Quaterniond rotation =
        space.fromAbsolute(
            worldRotation(node),
            worldRotation(rig.restPose.tree().parent(node)),
            rig.restPose.rotation(node),
            new Quaterniond());
    return space == RotationSpace.RELATIVE ? rotation.mul(inverseScaleRotations[node]) : rotation;
  }

  /** The translation that the node's glTF node holds: in its parent's frame and scale. */
  public Vector3d translation(int node) {
    int parent = rig.restPose.tree().parent(node);
    if (parent < 0) {
      return position(node);
    }
    return worldRotation(parent)
        .transformInverseUnit(position(node).sub(position(parent)))
        .div(rig.restPose.scale(parent));
  }

  Quaterniond worldRotation(int node) {
    if (node < 0) {
      return new Quaterniond();
    }
    return posed[node]
        ? deltaRotations[node].mul(rig.tPose.rotation(node), new Quaterniond())
        : new Quaterniond(rig.restPose.rotation(node));
  }
}
