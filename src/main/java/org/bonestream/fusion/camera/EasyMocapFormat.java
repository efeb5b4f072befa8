package org.bonestream.fusion.camera;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.bonestream.common.BadInputException;

/**
 * EasyMocap's calibration: intrinsics in {@code intri.yml} and extrinsics in {@code extri.yml}, as
 * OpenCV's {@code FileStorage} writes them. Each file lists {@code names}, and has keys such as
 * {@code K_name} and {@code T_name} for each camera.
 */
final class EasyMocapFormat implements CalibrationFormat {

  @Override
  public boolean recognizes(JsonNode root) {
    return root.path("names").isArray();
  }

  @Override
  public JsonNode cameraTables(Path file, JsonNode root) {
    return tables(root, hasBothHalves(root) ? root : CalibrationParser.parse(otherHalf(file)));
  }

  /** Whether one file holds both the intrinsics and the extrinsics. */
  private static boolean hasBothHalves(JsonNode root) {
    return hasKeyStarting(root, "K_") && hasKeyStarting(root, "T_");
  }

  /** The {@code extri} file beside an {@code intri} file, or the reverse. */
  private static Path otherHalf(Path file) {
    String name = String.valueOf(file.getFileName());
    String other =
        name.contains("intri") ? name.replace("intri", "extri") : name.replace("extri", "intri");
    if (other.equals(name) || !Files.isRegularFile(file.resolveSibling(other))) {
      throw new BadInputException(
          file
              + ": is half of an EasyMocap calibration; intri.yml and extri.yml must lie together");
    }
    return file.resolveSibling(other);
  }

  /** The tables of the cameras that have extrinsics. The two files may come in either order. */
  private static ObjectNode tables(JsonNode one, JsonNode other) {
    JsonNode extrinsics = hasKeyStarting(one, "T_") ? one : other;
    JsonNode intrinsics = hasKeyStarting(one, "K_") ? one : other;
    ObjectNode tables = JsonNodeFactory.instance.objectNode();
    for (JsonNode entry : extrinsics.path("names")) {
      String name = entry.asText();
      ObjectNode table = tables.putObject(name);
      table.set("matrix", matrixData(intrinsics, "K_" + name));
      table.set(
          "distortions",
          matrixData(intrinsics, (intrinsics.has("dist_" + name) ? "dist_" : "D_") + name));
      table.set(
          "rotation", matrixData(extrinsics, (extrinsics.has("R_" + name) ? "R_" : "Rot_") + name));
      table.set("translation", matrixData(extrinsics, "T_" + name));
      // An unknown size is written as -1.
      if (intrinsics.path("W_" + name).asInt() > 0) {
        table
            .putArray("size")
            .add(intrinsics.get("W_" + name))
            .add(intrinsics.path("H_" + name).asInt());
      }
    }
    return tables;
  }

  private static JsonNode matrixData(JsonNode root, String key) {
    return root.path(key).has("data")
        ? root.path(key).path("data")
        : JsonNodeFactory.instance.nullNode();
  }

  private static boolean hasKeyStarting(JsonNode root, String prefix) {
    return root.properties().stream()
        .map(Map.Entry::getKey)
        .anyMatch(key -> key.startsWith(prefix));
  }
}
