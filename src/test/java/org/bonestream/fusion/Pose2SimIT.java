package org.bonestream.fusion;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.skeleton.JointAngles;
import org.bonestream.testing.InProcessConverter;
import org.bonestream.testing.ReferenceData;
import org.joml.Vector3d;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Compares a real four-camera recording that has bystanders with Pose2Sim's own result. */
@Tag(ReferenceData.TAG)
class Pose2SimIT {
  private static final List<String> ANGLES =
      List.of(
          "left_knee_flexion LHip LKnee LAnkle",
          "right_knee_flexion RHip RKnee RAnkle",
          "left_elbow_flexion LShoulder LElbow LWrist",
          "right_elbow_flexion RShoulder RElbow RWrist");

  private static final int HEADER_LINES = 5;

  @ParameterizedTest
  @CsvSource({
    "multicam/pose2sim_balancing/pose, true, 7",
    "multicam/pose2sim_balancing/pose, false, 7",
    "video/pose2sim_balancing, true, 9"
  })
  void kneeAndElbowAnglesAgreeWithPose2Sim(
      String input, boolean calibrated, double limit, @TempDir Path out) throws IOException {
    Path folder = ReferenceData.path("data/multicam/pose2sim_balancing");
    List<Object> args =
        new ArrayList<>(List.of(ReferenceData.path("data/" + input), "--fps", 60, "--out", out));
    if (calibrated) {
      args.addAll(List.of("--calibration", folder.resolve("Calib_qualisys.toml")));
    }
    List<InProcessConverter.Take> takes = InProcessConverter.convert(args.toArray());
    assertThat(takes).hasSize(1);
    InProcessConverter.Take take = takes.get(0);
    assertThat(take.poses()).hasSize(100);
    List<String> lines = Files.readAllLines(folder.resolve("reference_3d_filtered.trc"));
    List<String> columns = List.of(lines.get(3).split("\t"));
    double sum = 0;
    for (int frame = 0; frame < 100; frame++) {
      String[] cells = lines.get(HEADER_LINES + frame).split("\t", -1);
      float[] ours = JointAngles.of(take.poses().get(frame), take.motion().skeleton());
      for (String angle : ANGLES) {
        String[] names = angle.split(" ", -1);
        Vector3d joint = marker(cells, columns.indexOf(names[2]));
        Vector3d upper = new Vector3d(joint).sub(marker(cells, columns.indexOf(names[1])));
        Vector3d lower = marker(cells, columns.indexOf(names[3])).sub(joint);
        sum +=
            Math.abs(
                ours[JointAngles.NAMES.indexOf(names[0])] - Math.toDegrees(upper.angle(lower)));
      }
    }
    double mean = sum / (100 * ANGLES.size());
    System.out.printf("%s, calibrated %s: %.2f degrees from Pose2Sim%n", input, calibrated, mean);
    assertThat(mean).isLessThan(limit);
  }

  private static Vector3d marker(String[] cells, int column) {
    return new Vector3d(
        Double.parseDouble(cells[column]),
        Double.parseDouble(cells[column + 1]),
        Double.parseDouble(cells[column + 2]));
  }
}
