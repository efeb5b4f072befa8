package org.bonestream.rig.reader;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.bonestream.common.BadInputException;

/**
 * Refuses a glTF model that refers to data it does not have. Once an animation is appended to the
 * model, such a reference would point into the animation's data.
 */
final class GltfChecks {
  private final Gltf gltf;

  private GltfChecks(Gltf gltf) {
    this.gltf = gltf;
  }

  static void check(Gltf gltf) {
    GltfChecks checks = new GltfChecks(gltf);
    for (String list :
        List.of("accessors", "meshes", "skins", "animations", "images", "nodes", "scenes")) {
      int index = 0;
      for (JsonNode item : gltf.list(list)) {
        checks.checkItem(list, item, list + "[" + index++ + "]");
      }
    }
  }

  private void checkItem(String list, JsonNode item, String where) {
    switch (list) {
      case "accessors" -> checkAccessor(item, where);
      case "meshes" ->
          item.path("primitives").forEach(primitive -> checkPrimitive(primitive, where));
      case "skins" -> {
        checkIndices(item.path("joints"), "nodes", where);
        checkOptionalIndex(item.path("inverseBindMatrices"), "accessors", where);
      }
      case "animations" -> {
        for (JsonNode sampler : item.path("samplers")) {
          gltf.index(sampler.path("input"), "accessors", where);
          gltf.index(sampler.path("output"), "accessors", where);
        }
      }
      case "images" -> checkOptionalIndex(item.path("bufferView"), "bufferViews", where);
      case "nodes" -> {
        checkOptionalIndex(item.path("mesh"), "meshes", where);
        checkOptionalIndex(item.path("skin"), "skins", where);
      }
      default -> checkIndices(item.path("nodes"), "nodes", where);
    }
  }

  private void checkPrimitive(JsonNode primitive, String where) {
    checkIndices(primitive.path("attributes"), "accessors", where);
    checkOptionalIndex(primitive.path("indices"), "accessors", where);
    for (JsonNode target : primitive.path("targets")) {
      for (JsonNode attribute : target) {
        // Old releases of UniVRM write -1 for what a morph target lacks.
        if (attribute.asInt() != -1) {
          gltf.index(attribute, "accessors", where);
        }
      }
    }
  }

  private void checkAccessor(JsonNode accessor, String where) {
    int components = GltfAccessor.componentCount(accessor);
    checkSpan(accessor, accessor, components * componentBytes(accessor), where);
    if (accessor.has("sparse")) {
      JsonNode sparse = accessor.path("sparse");
      checkSpan(sparse.path("indices"), sparse, componentBytes(sparse.path("indices")), where);
      checkSpan(sparse.path("values"), sparse, components * componentBytes(accessor), where);
    }
  }

  private void checkSpan(JsonNode location, JsonNode counted, int itemBytes, String where) {
    if (itemBytes == 0) {
      throw new BadInputException(where + " has an unknown type");
    }
    if (location.has("bufferView")) {
      JsonNode view = gltf.item(location.path("bufferView"), "bufferViews", where);
      double stride = (double) Math.max(itemBytes, Gltf.count(view, "byteStride", where));
      double end =
          (double) Gltf.count(location, "byteOffset", where)
              + stride * (double) (Gltf.count(counted, "count", where) - 1)
              + itemBytes;
      long length = Gltf.count(view, "byteLength", where);
      if (end > (double) length) {
        throw new BadInputException(
            "%s is out of range: it ends at byte %d of a buffer view of %d"
                .formatted(where, (long) end, length));
      }
    }
  }

  private static int componentBytes(JsonNode owner) {
    return GltfAccessor.componentBytes(owner.path("componentType").asInt());
  }

  private void checkIndices(JsonNode values, String list, String where) {
    values.forEach(value -> gltf.index(value, list, where));
  }

  private void checkOptionalIndex(JsonNode value, String list, String where) {
    if (!value.isMissingNode()) {
      gltf.index(value, list, where);
    }
  }
}
