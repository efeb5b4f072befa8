package org.bonestream.fusion.camera;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.bonestream.common.Finite;
import org.joml.Vector3d;

/**
 * The format with one table for each camera. Anipose's {@code calibration.toml} defines it, and
 * Pose2Sim, FreeMoCap and Caliscope write it too; Caliscope's {@code camera_array.toml} nests the
 * tables under {@code cameras}. Our {@code cameras.json} holds the same tables as JSON.
 */
final class CameraTableFormat implements CalibrationFormat {
  private static final ObjectMapper JSON = new JsonMapper();

  /** This format has no mark of its own, so it takes every file that no other format does. */
  @Override
  public boolean recognizes(JsonNode root) {
    return true;
  }

  @Override
  public JsonNode cameraTables(Path file, JsonNode root) {
    return root.path("cameras").isObject() ? root.path("cameras") : root;
  }

  /** The text of a calibration file, as TOML or else as JSON. */
  static String toText(Calibration calibration, boolean toml) throws JsonProcessingException {
    List<String> entries = new ArrayList<>();
    for (Camera camera : calibration.cameras()) {
      ObjectNode table = table(camera);
      if (toml) {
        StringBuilder text = new StringBuilder("[cam_" + entries.size() + "]\n");
        text.append("name = ").append(JSON.writeValueAsString(camera.name())).append('\n');
        table.properties().forEach(f -> text.append(f.getKey() + " = " + f.getValue() + "\n"));
        entries.add(text.toString());
      } else {
        entries.add("  " + JSON.writeValueAsString(camera.name()) + ": " + table);
      }
    }
    return toml ? String.join("\n", entries) : "{\n" + String.join(",\n", entries) + "\n}\n";
  }

  private static ObjectNode table(Camera camera) {
    Lens lens = camera.lens();
    Vector3d rotationVector = Geometry.rotationVector(camera.rotation());
    Vector3d translation = camera.toCameraSpace(new Vector3d());
    boolean rational = Arrays.stream(lens.distortion()).skip(5).anyMatch(value -> value != 0);
    int coefficients = lens.fisheye() ? 4 : rational ? Lens.DISTORTION_COEFFICIENTS : 5;
    ObjectNode table = JSON.createObjectNode();
    table.putArray("size").add(lens.width()).add(lens.height());
    ArrayNode matrix = table.putArray("matrix");
    addRounded(matrix.addArray(), lens.fx(), lens.skew(), lens.cx());
    addRounded(matrix.addArray(), 0, lens.fy(), lens.cy());
    addRounded(matrix.addArray(), 0, 0, 1);
    addRounded(table.putArray("distortions"), Arrays.copyOf(lens.distortion(), coefficients));
    addRounded(table.putArray("rotation"), rotationVector.x, rotationVector.y, rotationVector.z);
    addRounded(table.putArray("translation"), translation.x, translation.y, translation.z);
    return table.put("fisheye", lens.fisheye());
  }

  /** Rounds to seven decimals. Adding 0.0 turns a negative zero into zero. */
  private static void addRounded(ArrayNode list, double... values) {
    for (double value : values) {
      list.add(Math.rint(Finite.require(value) * 1e7) / 1e7 + 0.0);
    }
  }
}
