package org.bonestream.fusion.camera;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.bonestream.common.BadInputException;
import org.bonestream.common.text.Names;
import org.joml.Vector3d;

/**
 * Reads and writes calibration files. It reads {@code cameras.json} and the files of Pose2Sim,
 * Anipose, FreeMoCap, Caliscope and EasyMocap, each through a {@link CalibrationFormat}.
 */
public final class CalibrationFiles {
  private static final int MAX_CAMERAS = 1024;

  /** The first format that recognises a file reads it. The last one recognises every file. */
  private static final List<CalibrationFormat> FORMATS =
      List.of(new EasyMocapFormat(), new CameraTableFormat());

  private CalibrationFiles() {}

  /**
   * Reads a file, or for EasyMocap either file of the pair or their folder.
   *
   * @throws BadInputException with the file, the location in it and the cause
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
    JsonNode root = CalibrationParser.parse(file);
    CalibrationFormat format =
        FORMATS.stream().filter(each -> each.recognizes(root)).findFirst().orElseThrow();
    return calibration(file, format.cameraTables(file, root));
  }

  /** Writes the TOML of Pose2Sim and Anipose if the name ends in .toml, and otherwise JSON. */
  public static void write(Calibration calibration, Path file) throws IOException {
    boolean toml = file.toString().toLowerCase(Locale.ROOT).endsWith(".toml");
    Files.writeString(file, CameraTableFormat.toText(calibration, toml));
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
      String name = Names.normalized(table.path("name").asText(entry.getKey()));
      Camera camera = new CalibrationEntry(file + ": camera " + name, table).camera(name);
      if (cameras.stream().anyMatch(other -> other.name().equals(name))) {
        throw new BadInputException(file + ": has two cameras named " + name);
      }
      if (cameras.size() == MAX_CAMERAS) {
        throw new BadInputException(file + ": has more than " + MAX_CAMERAS + " cameras");
      }
      cameras.add(camera);
      labels.add(Names.normalized(entry.getKey()));
    }
    if (cameras.isEmpty()) {
      throw new BadInputException(
          file + ": has no camera with a matrix, a rotation and a translation");
    }
    Vector3d first = cameras.get(0).center();
    if (cameras.size() > 1 && cameras.stream().allMatch(c -> c.center().distance(first) == 0)) {
      throw new BadInputException(
          file + ": has all cameras in one place; calibrate their places too");
    }
    return new Calibration(cameras, labels);
  }
}
