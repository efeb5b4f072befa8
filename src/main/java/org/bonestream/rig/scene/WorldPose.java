package org.bonestream.rig.scene;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.joml.Quaterniond;
import org.joml.Quaterniondc;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/** Where every node is in the world in one pose: a place, a rotation and a signed, even scale. */
public final class WorldPose implements Serializable {
  private static final long serialVersionUID = 1;

  public final List<Node> nodes;
  public final Hierarchy tree;
  public final Vector3d[] positions;
  public final Quaterniond[] rotations;
  public final double[] sizes;

  /** Poses the nodes at rest, but for those whose world rotation is given. */
  public WorldPose(List<Node> nodes, Map<Integer, Quaterniond> given) {
    this.nodes = nodes;
    tree = new Hierarchy(nodes.stream().mapToInt(Node::parent).toArray());
    positions = new Vector3d[nodes.size()];
    rotations = new Quaterniond[nodes.size()];
    sizes = new double[nodes.size()];
    for (int index : tree.order()) {
      Node node = nodes.get(index);
      int parent = node.parent();
      positions[index] =
          parent < 0 ? new Vector3d(node.translation()) : place(parent, node.translation());
      rotations[index] = node.flip().premul(node.rotation());
      sizes[index] = node.size();
      if (parent >= 0) {
        rotations[index].premul(rotations[parent]);
        sizes[index] *= sizes[parent];
      }
      rotations[index].set(given.getOrDefault(index, rotations[index])).normalize();
    }
  }

  /** A point of a node's own space, in the world. */
  public Vector3d place(int node, Vector3dc point) {
    return rotations[node]
        .transformUnit(point, new Vector3d())
        .mul(sizes[node])
        .add(positions[node]);
  }

  /** The node's End Site, or its own place if it has none. */
  public Vector3d tip(int node) {
    Vector3d tip = nodes.get(node).tip();
    return tip == null ? new Vector3d(positions[node]) : place(node, tip);
  }

  public Vector3d between(int from, int to) {
    return positions[to].sub(positions[from], new Vector3d());
  }

  public Vector3d middle(int one, int other) {
    return positions[one].lerp(positions[other], 0.5, new Vector3d());
  }

  public double distance(int one, int other) {
    return positions[one].distance(positions[other]);
  }

  /** Turns nodes in the world about the first of them. */
  public void turn(List<Integer> part, Quaterniondc turn) {
    Vector3d pivot = new Vector3d(positions[part.get(0)]);
    for (int node : part) {
      turn.transformUnit(positions[node].sub(pivot)).add(pivot);
      rotations[node].premul(turn).normalize();
    }
  }

  /** The joints under a node, itself included. */
  public List<Integer> joints(int top) {
    return tree.subtree(top).stream()
        .filter(node -> node == top || nodes.get(node).joint())
        .toList();
  }
}
