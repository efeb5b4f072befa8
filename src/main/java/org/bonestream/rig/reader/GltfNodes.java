package org.bonestream.rig.reader;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.bonestream.common.BadInputException;
import org.bonestream.rig.scene.Hierarchy;
import org.bonestream.rig.scene.HumanoidBone;
import org.bonestream.rig.scene.Node;
import org.joml.Matrix4d;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** Reads the skeleton of a glTF document that has passed {@link GltfChecks}. */
final class GltfNodes {
  private GltfNodes() {}

  static List<Node> nodes(Gltf gltf) {
    JsonNode list = gltf.list("nodes");
    if (list.size() > Hierarchy.MAX_NODES) {
      throw new BadInputException("has more than the limit of " + Hierarchy.MAX_NODES + " nodes");
    }
    Hierarchy tree = hierarchy(gltf);
    boolean[] skinned = new boolean[list.size()];
    for (JsonNode skin : gltf.list("skins")) {
      for (JsonNode joint : skin.path("joints")) {
        for (int ancestor = joint.asInt();
            ancestor >= 0 && !skinned[ancestor];
            ancestor = tree.parent(ancestor)) {
          skinned[ancestor] = true;
        }
      }
    }
    boolean hasSkin = !gltf.list("skins").isEmpty();
    List<Node> nodes = new ArrayList<>();
    for (int index = 0; index < list.size(); index++) {
      JsonNode node = list.get(index);
      boolean joint = hasSkin ? skinned[index] : !node.has("mesh") || node.has("children");
      nodes.add(node(node, index, tree.parent(index), joint));
    }
    return List.copyOf(nodes);
  }

  private static Hierarchy hierarchy(Gltf gltf) {
    JsonNode list = gltf.list("nodes");
    int[] parents = new int[list.size()];
    Arrays.fill(parents, -1);
    for (int index = 0; index < list.size(); index++) {
      for (JsonNode listed : list.get(index).path("children")) {
        int child = gltf.index(listed, "nodes", "a child of nodes[" + index + "]");
        if (parents[child] >= 0 && parents[child] != index) {
          throw new BadInputException(
              "its nodes form a cycle or share a child: nodes[%d] hangs from both %d and %d"
                  .formatted(child, parents[child], index));
        }
        parents[child] = index;
      }
    }
    return new Hierarchy(parents);
  }

  private static Node node(JsonNode node, int index, int parent, boolean joint) {
    String where = "nodes[" + index + "]";
    Vector3d translation = new Vector3d(Gltf.numbers(node, "translation", where, 0, 0, 0));
    Vector3d scale = new Vector3d(Gltf.numbers(node, "scale", where, 1, 1, 1));
    double[] q = Gltf.numbers(node, "rotation", where, 0, 0, 0, 1);
    Quaterniond rotation = new Quaterniond(q[0], q[1], q[2], q[3]);
    if (node.has("matrix")) {
      Matrix4d matrix = new Matrix4d().set(Gltf.numbers(node, "matrix", where, new double[16]));
      matrix.getTranslation(translation);
      double sign = matrix.determinant3x3() < 0 ? -1 : 1;
      matrix.getScale(scale).mul(sign);
      rotation.setFromUnnormalized(matrix.scale(sign));
    }
    // A mesh that is hidden by a scale of zero has no rotation to find.
    if (!rotation.normalize().isFinite()) {
      rotation.identity();
    }
    return new Node(
        node.path("name").asText(""), parent, translation, rotation, scale, joint, null);
  }

  /**
   * Returns the humanoid bones that the model declares, if any. The VRM specifications define the
   * extensions: {@code VRM} (0.x), {@code VRMC_vrm} (1.0) and {@code VRMC_vrm_animation}.
   */
  static Map<HumanoidBone, Integer> humanoid(Gltf gltf) {
    Map<HumanoidBone, Integer> bones = new EnumMap<>(HumanoidBone.class);
    JsonNode extensions = gltf.document().path("extensions");
    Map<String, JsonNode> declared = new TreeMap<>();
    for (JsonNode entry : extensions.at("/VRM/humanoid/humanBones")) {
      declared.put(entry.path("bone").asText(), entry.path("node"));
    }
    for (String version : List.of("/VRMC_vrm_animation", "/VRMC_vrm")) {
      for (var entry : extensions.at(version + "/humanoid/humanBones").properties()) {
        declared.put(entry.getKey(), entry.getValue().path("node"));
      }
    }
    for (HumanoidBone bone : HumanoidBone.ALL) {
      JsonNode node = declared.get(bone.label());
      if (node != null && node.asInt(-1) != -1) {
        bones.put(bone, gltf.index(node, "nodes", "the humanoid bone " + bone.label()));
      }
    }
    return bones;
  }
}
