package org.bonestream.fusion.camera;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.toml.TomlMapper;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.bonestream.common.BadInputException;
import org.bonestream.common.text.TextFiles;
import org.joml.Vector3d;

/**
 * Reads {@code cameras.json} and the calibration files of Pose2Sim, Anipose, FreeMoCap, Caliscope
 * and EasyMocap, telling them apart by what they hold. Writes the first, and Pose2Sim's.
 */
public final class CalibrationFiles {
  private static final int MAX_BYTES = 2 << 20;
  private static final int MAX_CAMERAS = 1024;
  private static final Pattern YAML = Pattern.compile("^(%YAML|names *:)", Pattern.MULTILINE);

  private static final ObjectMapper JSON =
      JsonMapper.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA, JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .build();

  private CalibrationFiles() {}

  /**
   * Reads a file, or for EasyMocap either file of the pair or their folder.
   *
   * @throws BadInputException with the file, the place and the cause
   */
  public static Calibration read(Path path) {
    Path file = path;
    if (Files.isDirectory(path)) {
      file = path.resolve("extri.yml");
      if (!Files.exists(file)) {
        throw new BadInputException(
            path + ": is a folder without extri.yml; name the calibration file");
      }
    }
    JsonNode root = parse(file);
    if (EasyMocapFiles.wrote(root)) {
      root =
          EasyMocapFiles.tables(
              root, EasyMocapFiles.isWhole(root) ? root : parse(EasyMocapFiles.partner(file)));
    }
    return calibration(file, root.path("cameras").isObject() ? root.path("cameras") : root);
  }

  /** Writes Pose2Sim's and Anipose's form if the name ends in .toml, and else cameras.json's. */
  public static void write(Calibration calibration, Path file) throws IOException {
    boolean toml = file.toString().toLowerCase(Locale.ROOT).endsWith(".toml");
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
    Files.writeString(
        file, toml ? String.join("\n", entries) : "{\n" + String.join(",\n", entries) + "\n}\n");
  }

  private static JsonNode parse(Path file) {
    if (!Files.exists(file)) {
      throw new BadInputException(file + ": no such calibration file");
    }
    try {
      String text = TextFiles.read(file, MAX_BYTES).replaceAll("\r\n?", "\n");
      if (text.stripLeading().startsWith("{")) {
        return JSON.readTree(text);
      }
      return YAML.matcher(text).find()
          ? new YAMLMapper().readTree(EasyMocapFiles.plainYaml(text))
          : new TomlMapper().readTree(text);
    } catch (JsonProcessingException e) {
      JsonLocation at = e.getLocation();
      throw new BadInputException(
          file
              + (at == null || at.getLineNr() < 1 ? "" : ": line " + at.getLineNr())
              + ": is no calibration in JSON, TOML or OpenCV's YAML: "
              + String.valueOf(e.getOriginalMessage()).lines().findFirst().orElse(""),
          e);
    } catch (IOException e) {
      throw new BadInputException(file + ": cannot be read: " + e.getMessage(), e);
    }
  }

  private static Calibration calibration(Path file, JsonNode tables) {
    List<Camera> cameras = new ArrayList<>();
    List<String> labels = new ArrayList<>();
    for (Map.Entry<String, JsonNode> entry : tables.properties()) {
      JsonNode table = entry.getValue();
      boolean isCamera = table.has("matrix") || table.has("rotation") || table.has("translation");
      if (!isCamera || table.path("ignore").asBoolean(false)) {
        continue;
      }
      String name = table.path("name").asText(entry.getKey());
      Camera camera = new CalibrationEntry(file + ": camera " + name, table).camera(name);
      if (cameras.stream().anyMatch(other -> other.name().equals(name))) {
        throw new BadInputException(file + ": has two cameras named " + name);
      }
      if (cameras.size() == MAX_CAMERAS) {
        throw new BadInputException(file + ": has more than " + MAX_CAMERAS + " cameras");
      }
      cameras.add(camera);
      labels.add(entry.getKey());
    }
    if (cameras.isEmpty()) {
      throw new BadInputException(
          file + ": has no camera with a matrix, a rotation and a translation");
    }
    Vector3d first = cameras.get(0).centre();
    if (cameras.size() > 1 && cameras.stream().allMatch(c -> c.centre().distance(first) == 0)) {
      throw new BadInputException(
          file + ": has all cameras in one place; calibrate their places too");
    }
    return new Calibration(cameras, labels);
  }

  private static ObjectNode table(Camera camera) {
    Lens lens = camera.lens();
    Vector3d turn = Geometry.turn(camera.rotation());
    Vector3d shift = camera.toOwn(new Vector3d());
    boolean rational = Arrays.stream(lens.distortion()).skip(5).anyMatch(value -> value != 0);
    int coefficients = lens.fisheye() ? 4 : rational ? Lens.COEFFICIENTS : 5;
    ObjectNode table = JSON.createObjectNode();
    table.putArray("size").add(lens.width()).add(lens.height());
    ArrayNode matrix = table.putArray("matrix");
    fill(matrix.addArray(), lens.fx(), 0, lens.cx());
    fill(matrix.addArray(), 0, lens.fy(), lens.cy());
    fill(matrix.addArray(), 0, 0, 1);
    fill(table.putArray("distortions"), Arrays.copyOf(lens.distortion(), coefficients));
    fill(table.putArray("rotation"), turn.x, turn.y, turn.z);
    fill(table.putArray("translation"), shift.x, shift.y, shift.z);
    return table.put("fisheye", lens.fisheye());
  }

  private static void fill(ArrayNode list, double... values) {
    for (double value : values) {
      list.add(Math.rint(value * 1e7) / 1e7 + 0.0);
    }
  }
}
