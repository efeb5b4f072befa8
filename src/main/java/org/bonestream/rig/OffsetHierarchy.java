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
   * @param parent its place in {@link #joints}, or -1
   * @param tip where the bone ends, from its own joint; null if it ends at its children
   */
  public record OffsetJoint(int node, int parent, Vector3dc offset, @Nullable Vector3dc tip) {}

  private final Rig rig;
  private final boolean own;
  private final List<OffsetJoint> joints = new ArrayList<>();

  public OffsetHierarchy(Rig rig) {
    this.rig = rig;
    own = rig.model() == null;
    Hierarchy tree = rig.body.tree();
    int hips = rig.body.at(HumanoidBone.HIPS);
    boolean[] listed = new boolean[tree.size()];
    for (int node = 0; node < listed.length; node++) {
      listed[node] = rig.rest.nodes.get(node).joint();
    }
    for (int node : rig.turned()) {
      tree.path(-1, node).forEach(above -> listed[above] = true);
    }
    add(own ? tree.path(-1, hips).get(0) : hips, -1, listed);
  }

  private void add(int node, int parent, boolean[] listed) {
    Vector3d offset = parent < 0 ? new Vector3d() : place(node).sub(place(joints.get(parent).node));
    List<Integer> children =
        rig.body.tree().children(node).stream().filter(child -> listed[child]).toList();
    Vector3d tip = rig.rest.nodes.get(node).tip();
    if (tip != null) {
      tip = tip.mul(rig.metresPerUnit, new Vector3d());
    } else if (children.isEmpty()) {
      boolean foot =
          node == rig.body.at(HumanoidBone.LEFT_FOOT)
              || node == rig.body.at(HumanoidBone.RIGHT_FOOT);
      tip =
          foot && !own
              ? new Vector3d(0, -rig.sole.depth(), rig.sole.tip())
              : offset.mul(0.5, new Vector3d());
    }
    int index = joints.size();
    joints.add(new OffsetJoint(node, parent, offset, tip));
    children.forEach(child -> add(child, index, listed));
  }

  /** Depth first. The root's offset is zero. */
  public List<OffsetJoint> joints() {
    return joints;
  }

  /** A BVH rig's own unit, and centimetres for others. */
  public double unitsPerMetre() {
    return own ? 1 / rig.metresPerUnit : 100;
  }

  /** Where the first joint is, in metres. */
  public Vector3d root(RigPose pose) {
    return rootFor(pose.position(rig.body.at(HumanoidBone.HIPS)));
  }

  /** Where the first joint is when the rig stands on the floor. */
  public Vector3d standingRoot() {
    return rootFor(rig.tPose.positions[rig.body.at(HumanoidBone.HIPS)]);
  }

  private Vector3d rootFor(Vector3dc hips) {
    return place(joints.get(0).node).sub(place(rig.body.at(HumanoidBone.HIPS))).add(hips);
  }

  /** The rotation of one of {@link Rig#turned} from this outline, relative to its parent. */
  public Quaterniond rotation(RigPose pose, int node) {
    if (node == rig.body.at(HumanoidBone.HIPS)) {
      return world(pose, node);
    }
    return world(pose, rig.body.tree().parent(node)).conjugate().mul(world(pose, node));
  }

  private Quaterniond world(RigPose pose, int node) {
    return own ? pose.absolute(node) : new Quaterniond(pose.turns[node]);
  }

  private Vector3d place(int node) {
    return own
        ? rig.rest.positions[node].mul(rig.metresPerUnit, new Vector3d())
        : new Vector3d(rig.tPose.positions[node]);
  }
}
