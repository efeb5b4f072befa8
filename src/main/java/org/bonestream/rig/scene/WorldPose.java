package org.bonestream.rig.scene;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.joml.Quaterniond;
import org.joml.Quaterniondc;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/**
 * The world transform of every node in one pose: a position, a rotation and a signed uniform scale.
 * It starts in the file's space and units.
 */
public final class WorldPose implements Serializable {
  private static final long serialVersionUID = 1;

  private final List<Node> nodes;
  private final Hierarchy tree;
  private final Vector3d[] positions;
  private final Quaterniond[] rotations;
  private final double[] scales;

  /** Builds the rest pose, except for the nodes whose world rotation is overridden. */
  public WorldPose(List<Node> nodes, Map<Integer, Quaterniond> overrides) {
    this.nodes = nodes;
    tree = new Hierarchy(nodes.stream().mapToInt(Node::parent).toArray());
    positions = new Vector3d[nodes.size()];
    rotations = new Quaterniond[nodes.size()];
    scales = new double[nodes.size()];
    for (int index : tree.breadthFirst()) {
      Node node = nodes.get(index);
      int parent = node.parent();
      positions[index] =
          parent < 0 ? new Vector3d(node.translation()) : toWorld(parent, node.translation());
      rotations[index] = node.scaleRotation().premul(node.rotation());
      scales[index] = node.uniformScale();
      if (parent >= 0) {
        rotations[index].premul(rotations[parent]);
        scales[index] *= scales[parent];
      }
      rotations[index].set(overrides.getOrDefault(index, rotations[index])).normalize();
    }
  }

  public List<Node> nodes() {
    return nodes;
  }

  public Node node(int index) {
    return nodes.get(index);
  }

  public Hierarchy tree() {
    return tree;
  }

  public Vector3dc position(int node) {
    return positions[node];
  }

  public Quaterniondc rotation(int node) {
    return rotations[node];
  }

  /** The node's uniform world scale, which is negative if the node is mirrored. */
  public double scale(int node) {
    return scales[node];
  }

  /** Rotates the whole pose about the origin, and then scales it. */
  public void transform(Quaterniondc rotation, double scale) {
    for (int node = 0; node < positions.length; node++) {
      rotation.transformUnit(positions[node]).mul(scale);
      rotations[node].premul(rotation);
      scales[node] *= scale;
    }
  }

  /** Translates the whole pose so that this world point becomes the origin. */
  public void moveOriginTo(Vector3dc origin) {
    for (Vector3d position : positions) {
      position.sub(origin);
    }
  }

  /** Transforms a point from a node's local space to world space. */
  public Vector3d toWorld(int node, Vector3dc point) {
    return rotations[node]
        .transformUnit(point, new Vector3d())
        .mul(scales[node])
        .add(positions[node]);
  }

  /** Returns the world position of the node's End Site, or of the node if it has none. */
  public Vector3d tip(int node) {
    Vector3dc tip = nodes.get(node).tip();
    return tip == null ? new Vector3d(positions[node]) : toWorld(node, tip);
  }

  public Vector3d between(int from, int to) {
    return positions[to].sub(positions[from], new Vector3d());
  }

  public Vector3d midpoint(int one, int other) {
    return positions[one].lerp(positions[other], 0.5, new Vector3d());
  }

  public double distance(int one, int other) {
    return positions[one].distance(positions[other]);
  }

  /** Applies a world-space rotation to these nodes, with the first of them as the pivot. */
  public void rotate(List<Integer> subtree, Quaterniondc rotation) {
    Vector3d pivot = new Vector3d(positions[subtree.get(0)]);
    for (int node : subtree) {
      rotation.transformUnit(positions[node].sub(pivot)).add(pivot);
      rotations[node].premul(rotation).normalize();
    }
  }

  /** The joints under a node, itself included. */
  public List<Integer> joints(int root) {
    return tree.subtree(root).stream()
        .filter(node -> node == root || nodes.get(node).joint())
        .toList();
  }
}
