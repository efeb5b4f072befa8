package org.bonestream.rig.reader;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.joml.Matrix4d;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Reads the bind pose and the vertices of a glTF model's skinned meshes. It skips compressed data.
 */
public final class GltfSkins {
  /** Meshes can share their data, so a small file could otherwise ask for endless work. */
  private static final int MAX_VERTICES = 4_000_000;

  private final Gltf gltf;
  private final byte[] binary;

  GltfSkins(Gltf gltf, byte[] binary) {
    this.gltf = gltf;
    this.binary = binary;
  }

  /** Returns the joints' rotations in the bind pose of the largest skin, in its mesh's space. */
  Map<Integer, Quaterniond> bindPose() {
    JsonNode skin = gltf.document().objectNode();
    for (JsonNode other : gltf.list("skins")) {
      skin = other.path("joints").size() > skin.path("joints").size() ? other : skin;
    }
    GltfAccessor inverseBindMatrices =
        GltfAccessor.of(gltf, binary, skin.path("inverseBindMatrices"), "MAT4");
    Map<Integer, Quaterniond> pose = new TreeMap<>();
    for (int joint = 0;
        inverseBindMatrices != null
            && joint < Math.min(inverseBindMatrices.count, skin.path("joints").size());
        joint++) {
      Matrix4d inverse = inverseBindMatrices.matrix(joint);
      Quaterniond rotation = new Quaterniond().setFromUnnormalized(inverse).normalize().conjugate();
      if (!(inverse.determinant3x3() > 0) || !rotation.isFinite()) {
        return Map.of();
      }
      pose.put(skin.path("joints").path(joint).asInt(), rotation);
    }
    return pose;
  }

  /**
   * Passes on each vertex whose heaviest skin weight belongs to one of these nodes, in that node's
   * local space.
   */
  public void forEachVertex(List<Integer> nodes, BiConsumer<Integer, Vector3d> out) {
    int remaining = MAX_VERTICES;
    for (JsonNode node : gltf.list("nodes")) {
      JsonNode skin = gltf.document().path("skins").path(node.path("skin").asInt(-1));
      JsonNode mesh = gltf.document().path("meshes").path(node.path("mesh").asInt(-1));
      for (JsonNode primitive : mesh.path("primitives")) {
        if (remaining < 0) {
          return;
        }
        remaining -= 1 + forEachVertex(primitive.path("attributes"), skin, nodes, out);
      }
    }
  }

  private int forEachVertex(
      JsonNode attributes, JsonNode skin, List<Integer> nodes, BiConsumer<Integer, Vector3d> out) {
    GltfAccessor inverseBindMatrices =
        GltfAccessor.of(gltf, binary, skin.path("inverseBindMatrices"), "MAT4");
    GltfAccessor positions = GltfAccessor.of(gltf, binary, attributes.path("POSITION"), "VEC3");
    GltfAccessor joints = GltfAccessor.of(gltf, binary, attributes.path("JOINTS_0"), "VEC4");
    GltfAccessor weights = GltfAccessor.of(gltf, binary, attributes.path("WEIGHTS_0"), "VEC4");
    if (inverseBindMatrices == null || positions == null || joints == null || weights == null) {
      return 0;
    }
    int count = Math.min(positions.count, Math.min(joints.count, weights.count));
    for (int vertex = 0; vertex < count; vertex++) {
      int heaviest = 0;
      for (int i = 1; i < 4; i++) {
        heaviest = weights.get(vertex, i) > weights.get(vertex, heaviest) ? i : heaviest;
      }
      int joint = (int) joints.get(vertex, heaviest);
      int node = skin.path("joints").path(joint).asInt(-1);
      if (joint < inverseBindMatrices.count && nodes.contains(node)) {
        Vector3d position =
            new Vector3d(
                positions.get(vertex, 0), positions.get(vertex, 1), positions.get(vertex, 2));
        out.accept(node, inverseBindMatrices.matrix(joint).transformPosition(position));
      }
    }
    return count;
  }
}
