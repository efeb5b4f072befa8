package org.bonestream.fusion;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.bonestream.common.BadInputException;
import org.joml.Matrix3d;
import org.joml.Vector3d;

/** Reads calibration files. */
public final class CalibrationFiles {
  private CalibrationFiles() {}

  /** Reads a {@code cameras.json}, or throws {@link BadInputException}. */
  public static Calibration read(Path file) {
    List<Camera> cameras = new ArrayList<>();
    try {
      for (Map.Entry<String, JsonNode> entry :
          new ObjectMapper().readTree(file.toFile()).properties()) {
        JsonNode table = entry.getValue();
        JsonNode k = table.path("matrix");
        double[] distortion = new double[table.path("distortions").size()];
        java.util.Arrays.setAll(distortion, i -> table.path("distortions").path(i).asDouble());
        Lens lens =
            new Lens(
                table.at("/size/0").asInt(),
                table.at("/size/1").asInt(),
                k.at("/0/0").asDouble(),
                k.at("/1/1").asDouble(),
                k.at("/0/2").asDouble(),
                k.at("/1/2").asDouble(),
                distortion,
                false);
        Vector3d turn = vector(table.path("rotation"));
        Matrix3d rotation = new Matrix3d();
        if (turn.length() > 0) {
          rotation.rotation(turn.length(), turn.normalize(new Vector3d()));
        }
        cameras.add(Camera.of(entry.getKey(), lens, rotation, vector(table.path("translation"))));
      }
    } catch (IOException e) {
      throw new BadInputException(file + ": cannot be read as a calibration", e);
    }
    return new Calibration(cameras);
  }

  private static Vector3d vector(JsonNode list) {
    return new Vector3d(list.path(0).asDouble(), list.path(1).asDouble(), list.path(2).asDouble());
  }
}
