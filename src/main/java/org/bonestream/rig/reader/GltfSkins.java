package org.bonestream.rig.reader;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.joml.Matrix4d;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** What a model's skinned meshes tell of its body. Compressed ones tell nothing. */
public final class GltfSkins {
  /** Meshes can share their data, so a small file could otherwise ask for endless work. */
  private static final int MOST_VERTICES = 4_000_000;

  private final Gltf gltf;
  private final byte[] binary;

  GltfSkins(Gltf gltf, byte[] binary) {
    this.gltf = gltf;
    this.binary = binary;
  }

  /** The rotations in which the largest skin was bound, in its mesh's space. */
  Map<Integer, Quaterniond> bindPose() {
    JsonNode skin = gltf.document().objectNode();
    for (JsonNode other : gltf.list("skins")) {
      skin = other.path("joints").size() > skin.path("joints").size() ? other : skin;
    }
    GltfAccessor inverses = GltfAccessor.of(gltf, binary, skin.path("inverseBindMatrices"), "MAT4");
    Map<Integer, Quaterniond> pose = new TreeMap<>();
    for (int joint = 0;
        inverses != null && joint < Math.min(inverses.count, skin.path("joints").size());
        joint++) {
      Matrix4d inverse = inverses.matrix(joint);
      Quaterniond rotation = new Quaterniond().setFromUnnormalized(inverse).normalize().conjugate();
      if (!(inverse.determinant3x3() > 0) || !rotation.isFinite()) {
        return Map.of();
      }
      pose.put(skin.path("joints").path(joint).asInt(), rotation);
    }
    return pose;
  }

  /** Gives each vertex that follows one of these nodes most, in that node's own space. */
  public void vertices(List<Integer> nodes, BiConsumer<Integer, Vector3d> out) {
    int left = MOST_VERTICES;
    for (JsonNode node : gltf.list("nodes")) {
      JsonNode skin = gltf.document().path("skins").path(node.path("skin").asInt(-1));
      JsonNode mesh = gltf.document().path("meshes").path(node.path("mesh").asInt(-1));
      for (JsonNode primitive : mesh.path("primitives")) {
        if (left < 0) {
          return;
        }
        left -= 1 + vertices(primitive.path("attributes"), skin, nodes, out);
      }
    }
  }

  private int vertices(
      JsonNode attributes, JsonNode skin, List<Integer> nodes, BiConsumer<Integer, Vector3d> out) {
    GltfAccessor inverses = GltfAccessor.of(gltf, binary, skin.path("inverseBindMatrices"), "MAT4");
    GltfAccessor places = GltfAccessor.of(gltf, binary, attributes.path("POSITION"), "VEC3");
    GltfAccessor joints = GltfAccessor.of(gltf, binary, attributes.path("JOINTS_0"), "VEC4");
    GltfAccessor weights = GltfAccessor.of(gltf, binary, attributes.path("WEIGHTS_0"), "VEC4");
    if (inverses == null || places == null || joints == null || weights == null) {
      return 0;
    }
    int count = Math.min(places.count, Math.min(joints.count, weights.count));
    for (int vertex = 0; vertex < count; vertex++) {
      int most = 0;
      for (int i = 1; i < 4; i++) {
        most = weights.get(vertex, i) > weights.get(vertex, most) ? i : most;
      }
      int joint = (int) joints.get(vertex, most);
      int node = skin.path("joints").path(joint).asInt(-1);
      if (joint < inverses.count && nodes.contains(node)) {
        Vector3d place =
            new Vector3d(places.get(vertex, 0), places.get(vertex, 1), places.get(vertex, 2));
        out.accept(node, inverses.matrix(joint).transformPosition(place));
      }
    }
    return count;
  }
}
