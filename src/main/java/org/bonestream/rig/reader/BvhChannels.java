package org.bonestream.rig.reader;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.bonestream.rig.scene.Node;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** What each number in a frame of a BVH file means. Scale channels are ignored. */
final class BvhChannels {
  private record BvhChannel(int node, int axis, String kind) {}

  private final List<Node> nodes;
  private final List<BvhChannel> channels = new ArrayList<>();

  /** Parents come before their children among the nodes. */
  BvhChannels(List<Node> nodes) {
    this.nodes = nodes;
  }

  /** The name is in upper case, such as {@code XROTATION}. */
  void add(int node, String name) {
    channels.add(new BvhChannel(node, name.charAt(0) - 'X', name.substring(1)));
  }

  int size() {
    return channels.size();
  }

  boolean hasPositions() {
    return channels.stream().anyMatch(channel -> channel.kind.equals("POSITION"));
  }

  /** Returns each node's world rotation in a frame. */
  Quaterniond[] rotations(double[] frame) {
    Quaterniond[] rotations = new Quaterniond[nodes.size()];
    Arrays.setAll(rotations, node -> new Quaterniond());
    for (int i = 0; i < frame.length; i++) {
      BvhChannel channel = channels.get(i);
      if (channel.kind.equals("ROTATION")) {
        double halfAngle = Math.toRadians(frame[i]) / 2;
        Vector3d axis = new Vector3d().setComponent(channel.axis, StrictMath.sin(halfAngle));
        rotations[channel.node].mul(axis.x, axis.y, axis.z, StrictMath.cos(halfAngle));
      }
    }
    for (int node = 0; node < rotations.length; node++) {
      int parent = nodes.get(node).parent();
      rotations[node].premul(parent < 0 ? new Quaterniond() : rotations[parent]);
    }
    return rotations;
  }

  /** Returns each node's world position. A position channel replaces its part of the offset. */
  Vector3d[] positions(double[] frame, Quaterniond[] rotations) {
    Vector3d[] positions =
        nodes.stream().map(node -> new Vector3d(node.translation())).toArray(Vector3d[]::new);
    for (int i = 0; i < frame.length; i++) {
      BvhChannel channel = channels.get(i);
      if (channel.kind.equals("POSITION")) {
        positions[channel.node].setComponent(channel.axis, frame[i]);
      }
    }
    for (int node = 0; node < positions.length; node++) {
      int parent = nodes.get(node).parent();
      if (parent >= 0) {
        rotations[parent].transformUnit(positions[node]).add(positions[parent]);
      }
    }
    return positions;
  }
}
