package org.bonestream.rig;

import java.util.ArrayList;
import java.util.List;
import org.bonestream.rig.scene.Hierarchy;
import org.bonestream.rig.scene.HumanoidBone;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.joml.Vector3dc;
import org.jspecify.annotations.Nullable;

/**
 * A rig as a tree of offsets with no rest rotations, which is all that BVH can hold. A BVH rig
 * keeps its own offsets. A glTF rig is given in its T-pose, from the hips down.
 */
public final class OffsetHierarchy {
  /**
   * One joint. Lengths are metres.
   *
   * @param node the rig's node
   * @param parent the parent's index in {@link #joints}, or -1
   * @param tip where the bone ends, relative to its own joint; null if it ends at its children
   */
  public record OffsetJoint(int node, int parent, Vector3dc offset, @Nullable Vector3dc tip) {}

  private final Rig rig;
  private final boolean isBvh;
  private final List<OffsetJoint> joints = new ArrayList<>();

  public OffsetHierarchy(Rig rig) {
    this.rig = rig;
    isBvh = rig.model() == null;
    Hierarchy tree = rig.humanoid.tree();
    int hips = rig.humanoid.node(HumanoidBone.HIPS);
    boolean[] included = new boolean[tree.size()];
    for (int node = 0; node < included.length; node++) {
      included[node] = rig.restPose.node(node).joint();
    }
    for (int node : rig.rotatedNodes()) {
      tree.path(-1, node).forEach(ancestor -> included[ancestor] = true);
    }
    add(isBvh ? tree.path(-1, hips).get(0) : hips, -1, included);
  }

  private void add(int node, int parent, boolean[] included) {
    Vector3d offset =
        parent < 0 ? new Vector3d() : restPosition(node).sub(restPosition(joints.get(parent).node));
    List<Integer> children =
        rig.humanoid.tree().children(node).stream().filter(child -> included[child]).toList();
    Vector3dc tip = rig.restPose.node(node).tip();
    if (tip != null) {
      tip = tip.mul(rig.metersPerUnit, new Vector3d());
    } else if (children.isEmpty()) {
      boolean isFoot =
          node == rig.humanoid.node(HumanoidBone.LEFT_FOOT)
              || node == rig.humanoid.node(HumanoidBone.RIGHT_FOOT);
      tip =
          isFoot && !isBvh
              ? new Vector3d(0, -rig.sole.depth(), rig.sole.tip())
              : offset.mul(0.5, new Vector3d());
    }
    int index = joints.size();
    joints.add(new OffsetJoint(node, parent, offset, tip));
    children.forEach(child -> add(child, index, included));
  }

  /** Returns the joints in depth-first order. The root's offset is zero. */
  public List<OffsetJoint> joints() {
    return joints;
  }

  /** Returns the unit to write: a BVH rig's own, and centimetres for any other rig. */
  public double unitsPerMeter() {
    return isBvh ? 1 / rig.metersPerUnit : 100;
  }

  /** Returns the root joint's position in model space, in metres. */
  public Vector3d rootPosition(RigPose pose) {
    return rootPositionFor(pose.position(rig.humanoid.node(HumanoidBone.HIPS)));
  }

  /** Returns the root joint's position when the rig stands on the floor in its T-pose. */
  public Vector3d standingRootPosition() {
    return rootPositionFor(rig.tPose.position(rig.humanoid.node(HumanoidBone.HIPS)));
  }

  private Vector3d rootPositionFor(Vector3dc hips) {
    return restPosition(joints.get(0).node)
        .sub(restPosition(rig.humanoid.node(HumanoidBone.HIPS)))
        .add(hips);
  }

  /** Returns the local rotation, in this hierarchy, of one of {@link Rig#rotatedNodes}. */
  public Quaterniond rotation(RigPose pose, int node) {
    if (node == rig.humanoid.node(HumanoidBone.HIPS)) {
      return worldRotation(pose, node);
    }
    return worldRotation(pose, rig.humanoid.tree().parent(node))
        .conjugate()
        .mul(worldRotation(pose, node));
  }

  private Quaterniond worldRotation(RigPose pose, int node) {
    return isBvh ? pose.worldRotation(node) : new Quaterniond(pose.deltaRotations[node]);
  }

  private Vector3d restPosition(int node) {
    return isBvh
        ? rig.restPose.position(node).mul(rig.metersPerUnit, new Vector3d())
        : new Vector3d(rig.tPose.position(node));
  }
}
