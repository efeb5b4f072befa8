package org.bonestream.rig.reader;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import org.joml.Matrix4d;
import org.jspecify.annotations.Nullable;

/**
 * Reads a glTF accessor: a typed array in the binary buffer. The model must have passed {@link
 * GltfChecks} and {@link GltfPacker}.
 */
final class GltfAccessor {
  private static final Map<String, Integer> COMPONENT_COUNTS =
      Map.of("SCALAR", 1, "VEC2", 2, "VEC3", 3, "VEC4", 4, "MAT2", 4, "MAT3", 9, "MAT4", 16);
  private static final int BYTE = 5120;
  private static final int UNSIGNED_BYTE = 5121;
  private static final int SHORT = 5122;
  private static final int UNSIGNED_SHORT = 5123;
  private static final int UNSIGNED_INT = 5125;
  private static final int FLOAT = 5126;

  final int count;

  private final ByteBuffer data;
  private final int start;
  private final int stride;
  private final int componentType;
  private final boolean normalized;

  private GltfAccessor(JsonNode accessor, JsonNode view, byte[] binary) {
    count = accessor.path("count").asInt();
    data = ByteBuffer.wrap(binary).order(ByteOrder.LITTLE_ENDIAN);
    start = view.path("byteOffset").asInt() + accessor.path("byteOffset").asInt();
    componentType = accessor.path("componentType").asInt();
    stride =
        Math.max(
            view.path("byteStride").asInt(),
            componentCount(accessor) * componentBytes(componentType));
    normalized = accessor.path("normalized").asBoolean();
  }

  /** Returns null if the accessor is absent, of another type, sparse or compressed. */
  static @Nullable GltfAccessor of(Gltf gltf, byte[] binary, JsonNode index, String type) {
    JsonNode accessor = gltf.document().path("accessors").path(index.asInt(-1));
    JsonNode view = gltf.document().path("bufferViews").path(accessor.path("bufferView").asInt(-1));
    boolean readable =
        view.path("buffer").asInt(-1) == 0 && !view.has("extensions") && !accessor.has("sparse");
    return readable && accessor.path("type").asText().equals(type)
        ? new GltfAccessor(accessor, view, binary)
        : null;
  }

  /** Returns the number of components in one element, or 0 for an unknown type. */
  static int componentCount(JsonNode accessor) {
    return COMPONENT_COUNTS.getOrDefault(accessor.path("type").asText(), 0);
  }

  /** Returns the size of one component, or 0 for an unknown type. */
  static int componentBytes(int componentType) {
    return switch (componentType) {
      case BYTE, UNSIGNED_BYTE -> 1;
      case SHORT, UNSIGNED_SHORT -> 2;
      case UNSIGNED_INT, FLOAT -> 4;
      default -> 0;
    };
  }

  double get(int item, int component) {
    int offset = start + item * stride + component * componentBytes(componentType);
    return switch (componentType) {
      case BYTE -> data.get(offset) / (normalized ? 127.0 : 1);
      case UNSIGNED_BYTE -> (data.get(offset) & 0xff) / (normalized ? 255.0 : 1);
      case SHORT -> data.getShort(offset) / (normalized ? 32767.0 : 1);
      case UNSIGNED_SHORT -> (data.getShort(offset) & 0xffff) / (normalized ? 65535.0 : 1);
      case UNSIGNED_INT -> (double) Integer.toUnsignedLong(data.getInt(offset));
      default -> data.getFloat(offset);
    };
  }

  Matrix4d matrix(int item) {
    double[] numbers = new double[16];
    for (int i = 0; i < numbers.length; i++) {
      numbers[i] = get(item, i);
    }
    return new Matrix4d().set(numbers);
  }
}
