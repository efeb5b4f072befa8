package org.bonestream.rig.reader;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.bonestream.common.BadInputException;

/**
 * Refuses a model that refers to data it does not have. Once a take is added, such a reference
 * would point into the take.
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
        checks.item(list, item, list + "[" + index++ + "]");
      }
    }
  }

  private void item(String list, JsonNode item, String where) {
    switch (list) {
      case "accessors" -> accessor(item, where);
      case "meshes" -> item.path("primitives").forEach(primitive -> primitive(primitive, where));
      case "skins" -> {
        all(item.path("joints"), "nodes", where);
        optional(item.path("inverseBindMatrices"), "accessors", where);
      }
      case "animations" -> {
        for (JsonNode sampler : item.path("samplers")) {
          gltf.index(sampler.path("input"), "accessors", where);
          gltf.index(sampler.path("output"), "accessors", where);
        }
      }
      case "images" -> optional(item.path("bufferView"), "bufferViews", where);
      case "nodes" -> {
        optional(item.path("mesh"), "meshes", where);
        optional(item.path("skin"), "skins", where);
      }
      default -> all(item.path("nodes"), "nodes", where);
    }
  }

  private void primitive(JsonNode primitive, String where) {
    all(primitive.path("attributes"), "accessors", where);
    optional(primitive.path("indices"), "accessors", where);
    for (JsonNode target : primitive.path("targets")) {
      for (JsonNode attribute : target) {
        // Old releases of UniVRM write -1 for what a morph target lacks.
        if (attribute.asInt() != -1) {
          gltf.index(attribute, "accessors", where);
        }
      }
    }
  }

  private void accessor(JsonNode accessor, String where) {
    int width = GltfAccessor.width(accessor);
    span(accessor, accessor, width * componentBytes(accessor), where);
    if (accessor.has("sparse")) {
      JsonNode sparse = accessor.path("sparse");
      span(sparse.path("indices"), sparse, componentBytes(sparse.path("indices")), where);
      span(sparse.path("values"), sparse, width * componentBytes(accessor), where);
    }
  }

  private void span(JsonNode place, JsonNode counted, int itemBytes, String where) {
    if (itemBytes == 0) {
      throw new BadInputException(where + " has an unknown type");
    }
    if (place.has("bufferView")) {
      JsonNode view = gltf.item(place.path("bufferView"), "bufferViews", where);
      double step = (double) Math.max(itemBytes, Gltf.count(view, "byteStride", where));
      double end =
          (double) Gltf.count(place, "byteOffset", where)
              + step * (double) (Gltf.count(counted, "count", where) - 1)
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
    return GltfAccessor.bytes(owner.path("componentType").asInt());
  }

  private void all(JsonNode values, String list, String where) {
    values.forEach(value -> gltf.index(value, list, where));
  }

  private void optional(JsonNode value, String list, String where) {
    if (!value.isMissingNode()) {
      gltf.index(value, list, where);
    }
  }
}
