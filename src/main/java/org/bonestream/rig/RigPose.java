package org.bonestream.rig;

import java.util.Arrays;
import org.bonestream.rig.scene.Hierarchy;
import org.bonestream.rig.scene.HumanoidBone;
import org.bonestream.skeleton.RotationSpace;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** A rig at one moment, in model space. It knows the nodes of {@link Rig#turned}. */
public final class RigPose {
  /** Each node's rotation from the T-pose. */
  final Quaterniond[] turns;

  /** In metres. */
  final Vector3d[] positions;

  private final Rig rig;
  private final Quaterniond[] unflips;

  /** The nodes that ride on the hips and matter to a take, parents first. */
  private final int[] order;

  private final boolean[] rides;

  RigPose(Rig rig) {
    this.rig = rig;
    Hierarchy tree = rig.body.tree();
    int hips = rig.body.at(HumanoidBone.HIPS);
    turns = new Quaterniond[tree.size()];
    positions = new Vector3d[tree.size()];
    unflips = new Quaterniond[tree.size()];
    rides = new boolean[tree.size()];
    for (int node : rig.turned()) {
      unflips[node] = rig.rest.nodes.get(node).flip().conjugate();
      for (int start : new int[] {node, rig.rest.tree.parent(node)}) {
        for (int at = start; tree.isUnder(at, hips) && !rides[at]; at = tree.parent(at)) {
          rides[at] = true;
        }
      }
    }
    order = tree.order().stream().filter(node -> rides[node]).mapToInt(node -> node).toArray();
    Arrays.stream(order).forEach(node -> positions[node] = new Vector3d());
  }

  int[] order() {
    return order;
  }

  /** Forward kinematics from the hips, which stay where they are. */
  void place() {
    for (int i = 1; i < order.length; i++) {
      int node = order[i];
      int parent = rig.body.tree().parent(node);
      rig.tPose.positions[node].sub(rig.tPose.positions[parent], positions[node]);
      turns[parent].transformUnit(positions[node]).add(positions[parent]);
    }
  }

  /** The node's joint, in metres. */
  public Vector3d position(int node) {
    return rides[node]
        ? new Vector3d(positions[node])
        : rig.rest.positions[node].mul(rig.metresPerUnit, new Vector3d());
  }

  /** The node's rotation. A relative one is what its glTF node holds. */
  public Quaterniond rotation(int node, RotationSpace space) {
    Quaterniond stated =
        space.state(
            absolute(node),
            absolute(rig.rest.tree.parent(node)),
            rig.rest.rotations[node],
            new Quaterniond());
    return space == RotationSpace.RELATIVE ? stated.mul(unflips[node]) : stated;
  }

  /** The translation that the node's glTF node holds: in its parent's frame and scale. */
  public Vector3d translation(int node) {
    int parent = rig.rest.tree.parent(node);
    if (parent < 0) {
      return position(node);
    }
    return absolute(parent)
        .transformInverseUnit(position(node).sub(position(parent)))
        .div(rig.rest.sizes[parent]);
  }

  Quaterniond absolute(int node) {
    if (node < 0) {
      return new Quaterniond();
    }
    return rides[node]
        ? turns[node].mul(rig.tPose.rotations[node], new Quaterniond())
        : new Quaterniond(rig.rest.rotations[node]);
  }
}
