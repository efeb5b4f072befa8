package org.bonestream.rig.reader;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.bonestream.common.BadInputException;
import org.joml.Matrix4d;

/**
 * The skinned triangles of a glTF model, for drawing it.
 *
 * @param vertices each one's position, normal and texture coordinates, in the bind pose
 * @param joints four indices into {@code nodes} and {@code inverseBinds} for each vertex
 * @param weights four for each vertex, which add up to 1
 * @param triangles three vertices for each
 * @param color red, green and blue of the material's base colour, from 0 to 1
 * @param image the file of its base colour texture, or empty
 */
public record GltfMesh(
    float[] vertices,
    int[] joints,
    float[] weights,
    int[] triangles,
    int[] nodes,
    Matrix4d[] inverseBinds,
    double[] color,
    ByteBuffer image) {
  public static final int VERTEX_VALUES = 8;

  private static final int TRIANGLES_MODE = 4;

  /** Returns one mesh for each skinned primitive. */
  public static List<GltfMesh> read(GltfModel model) throws IOException {
    Gltf gltf = new Gltf((ObjectNode) GltfModel.mapper().readTree(model.json()));
    List<GltfMesh> meshes = new ArrayList<>();
    for (JsonNode node : gltf.list("nodes")) {
      JsonNode skin = gltf.list("skins").path(node.path("skin").asInt(-1));
      for (JsonNode primitive :
          gltf.list("meshes").path(node.path("mesh").asInt(-1)).path("primitives")) {
        if (!skin.isMissingNode()
            && primitive.path("mode").asInt(TRIANGLES_MODE) == TRIANGLES_MODE) {
          meshes.add(read(gltf, model.binary(), primitive, skin));
        }
      }
    }
    return meshes;
  }

  private static GltfMesh read(Gltf gltf, byte[] binary, JsonNode primitive, JsonNode skin) {
    JsonNode attributes = primitive.path("attributes");
    GltfAccessor positions = accessor(gltf, binary, attributes, "POSITION", "VEC3", 0);
    int count = positions.count;
    GltfAccessor normals = accessor(gltf, binary, attributes, "NORMAL", "VEC3", count);
    GltfAccessor slots = accessor(gltf, binary, attributes, "JOINTS_0", "VEC4", count);
    GltfAccessor shares = accessor(gltf, binary, attributes, "WEIGHTS_0", "VEC4", count);
    GltfAccessor uv =
        attributes.has("TEXCOORD_0")
            ? accessor(gltf, binary, attributes, "TEXCOORD_0", "VEC2", count)
            : null;
    int[] nodes = new int[skin.path("joints").size()];
    Arrays.setAll(nodes, i -> gltf.index(skin.path("joints").path(i), "nodes", "a skin's joint"));
    Matrix4d[] inverseBinds = new Matrix4d[nodes.length];
    Arrays.setAll(
        inverseBinds,
        accessor(gltf, binary, skin, "inverseBindMatrices", "MAT4", nodes.length)::matrix);
    float[] vertices = new float[VERTEX_VALUES * count];
    int[] joints = new int[4 * count];
    float[] weights = new float[4 * count];
    for (int v = 0; v < count; v++) {
      for (int i = 0; i < VERTEX_VALUES; i++) {
        vertices[VERTEX_VALUES * v + i] =
            (float)
                (i < 3
                    ? positions.get(v, i)
                    : i < 6 ? normals.get(v, i - 3) : uv == null ? 0 : uv.get(v, i - 6));
      }
      double total = shares.get(v, 0) + shares.get(v, 1) + shares.get(v, 2) + shares.get(v, 3);
      for (int i = 0; i < 4; i++) {
        joints[4 * v + i] = (int) slots.get(v, i);
        weights[4 * v + i] = (float) (shares.get(v, i) / total);
      }
    }
    GltfAccessor indices =
        primitive.has("indices") ? accessor(gltf, binary, primitive, "indices", "SCALAR", 0) : null;
    int[] triangles = new int[(indices == null ? count : indices.count) / 3 * 3];
    Arrays.setAll(triangles, i -> indices == null ? i : (int) indices.get(i, 0));
    if (Arrays.stream(triangles).anyMatch(i -> i < 0 || i >= count)
        || Arrays.stream(joints).anyMatch(i -> i < 0 || i >= nodes.length)) {
      throw new BadInputException("a mesh refers to a vertex or joint that it does not have");
    }
    JsonNode material =
        gltf.list("materials")
            .path(primitive.path("material").asInt(-1))
            .path("pbrMetallicRoughness");
    JsonNode texture = gltf.list("textures").path(material.at("/baseColorTexture/index").asInt(-1));
    JsonNode image = gltf.list("images").path(texture.path("source").asInt(-1));
    JsonNode view = gltf.list("bufferViews").path(image.path("bufferView").asInt(-1));
    if (material.has("baseColorTexture") && view.isMissingNode()) {
      throw new BadInputException("a texture is not a PNG or JPEG picture");
    }
    return new GltfMesh(
        vertices,
        joints,
        weights,
        triangles,
        nodes,
        inverseBinds,
        Gltf.numbers(material, "baseColorFactor", "a material", 1, 1, 1, 1),
        ByteBuffer.wrap(binary, view.path("byteOffset").asInt(), view.path("byteLength").asInt()));
  }

  private static GltfAccessor accessor(
      Gltf gltf, byte[] binary, JsonNode owner, String name, String type, int minCount) {
    GltfAccessor accessor = GltfAccessor.of(gltf, binary, owner.path(name), type);
    if (accessor == null || accessor.count < minCount) {
      throw new BadInputException("a skinned mesh's " + name + " is missing, short or compressed");
    }
    return accessor;
  }
}
