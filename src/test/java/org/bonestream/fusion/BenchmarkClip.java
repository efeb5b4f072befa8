package org.bonestream.fusion;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.camera.Calibration;
import org.bonestream.fusion.camera.CalibrationFiles;
import org.bonestream.testing.ReferenceData;
import org.joml.Vector3d;

/** One of the benchmark's clips with three cameras, with the true positions of its joints. */
record BenchmarkClip(List<Observation> frames, Calibration calibration, List<Vector3d[]> truth) {
  static final List<String> NAMES = List.of("boxing", "dance-spin", "walk-turn");

  /** For each long bone, the two landmarks at its ends and then the truth's two joints there. */
  private static final int[][] BONES = {
    {24, 26, 1, 2}, {26, 28, 2, 3}, {23, 25, 4, 5}, {25, 27, 5, 6},
    {11, 13, 11, 12}, {13, 15, 12, 13}, {12, 14, 14, 15}, {14, 16, 15, 16}
  };

  private static final Map<String, BenchmarkClip> LOADED = new ConcurrentHashMap<>();

  static BenchmarkClip named(String name) {
    Path folder = ReferenceData.path("benchmark/" + name);
    return LOADED.computeIfAbsent(name, unused -> load(folder));
  }

  private static BenchmarkClip load(Path folder) {
    List<Vector3d[]> truth = new ArrayList<>();
    ObjectMapper mapper = new ObjectMapper();
    try {
      for (String line : Files.readAllLines(folder.resolve("truth.jsonl"))) {
        JsonNode positions = mapper.readTree(line).get("positions");
        Vector3d[] joints = new Vector3d[positions.size()];
        for (int i = 0; i < joints.length; i++) {
          joints[i] = new Vector3d(mapper.treeToValue(positions.get(i), double[].class));
        }
        truth.add(joints);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }

    return new BenchmarkClip(
        FusionRuns.readThreeCameras(folder),
        CalibrationFiles.read(folder.resolve("cameras.json")),
        truth);
  }

  /** The mean angle between the long bones and the true ones, in degrees. */
  double directionError(List<Observation> fused) {
    double sum = 0;
    int count = 0;
    for (Observation observation : fused) {
      Vector3d[] joints =
          truth.get(
              Math.min(truth.size() - 1, (int) Math.round(observation.timestampUs() * 30e-6)));
      for (int[] bone : BONES) {
        Vector3d found =
            FusionRuns.point(observation, bone[1]).sub(FusionRuns.point(observation, bone[0]));
        sum += Math.toDegrees(found.angle(new Vector3d(joints[bone[3]]).sub(joints[bone[2]])));
        count++;
      }
    }
    return sum / count;
  }
}
