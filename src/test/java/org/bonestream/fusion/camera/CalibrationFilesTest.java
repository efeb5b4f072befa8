package org.bonestream.fusion.camera;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.common.BadInputException;
import org.bonestream.fusion.SimulatedStudio;
import org.bonestream.testing.ReferenceData;
import org.joml.Vector3d;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CalibrationFilesTest {
  private static final String TABLE =
      """
      [left]
      size = [640, 480]
      matrix = [[700, 0, 320], [0, 700, 240], [0, 0, 1]]
      distortions = [0, 0, 0, 0]
      rotation = [0, 0, 0]
      translation = [0, 1, 4]
      """;

  @TempDir Path folder;

  /** Each row ends with a point of the world, and its pixel by OpenCV's formulas in NumPy. */
  @ParameterizedTest
  @CsvSource({
    "pose2sim_balancing/Calib_qualisys.toml, 4, cam02_json, -0.19, 1.0, 0.15, 1036.50, 1296.09",
    "calibration/anipose_7cam.toml, 7, cam091, -224.09, 93.1, 553.4, 1276.65, 910.91",
    "calibration/freemocap_3cam.toml, 3, Cam2, -665.52, 578.7, 4187.29, 606.61, 804.24",
    "calibration/caliscope_camera_array.toml, 4, cam_3, -0.08, -1.13, 1.51, 854.17, 465.41",
    "calibration/caliscope_config.toml, 4, port_0, -0.03, -1.34, 0.25, 881.08, 532.59",
    "calibration/easymocap_intri.yml, 11, 11, 0.12, -0.58, 0.54, 1483.21, 853.07",
    "calibration/easymocap_extri.yml, 11, 7, 0.6, -0.8, 0.63, 1486.74, 856.21",
  })
  void readsOtherToolsFiles(
      String file, int cameras, String name, double x, double y, double z, double u, double v) {
    Calibration calibration = CalibrationFiles.read(ReferenceData.path("data/multicam/" + file));
    assertThat(calibration.names()).hasSize(cameras);
    Camera camera = calibration.select(List.of(name)).get(0);
    Vector3d inCamera = camera.toCameraSpace(new Vector3d(x, y, z));
    double[] pixel = new double[2];
    camera.lens().project(inCamera.x / inCamera.z, inCamera.y / inCamera.z, pixel);
    assertThat(pixel).containsExactly(new double[] {u, v}, within(0.02));
    assertThat(camera.lens().unproject(u, v, pixel)).isTrue();
    assertThat(pixel)
        .containsExactly(
            new double[] {inCamera.x / inCamera.z, inCamera.y / inCamera.z}, within(1e-4));
  }

  @ParameterizedTest
  @ValueSource(strings = {"cameras.json", "cameras.toml"})
  void readsWhatItWrites(String name) throws IOException {
    List<Camera> cameras = new ArrayList<>(new SimulatedStudio(3).calibration().cameras());
    cameras.set(1, cameras.get(1).withName("the \"Süd\" one]\n"));
    CalibrationFiles.write(new Calibration(cameras), folder.resolve(name));
    List<Camera> read = CalibrationFiles.read(folder.resolve(name)).cameras();
    for (int i = 0; i < 3; i++) {
      assertThat(read.get(i).name()).isEqualTo(cameras.get(i).name());
      assertThat(read.get(i).center().distance(cameras.get(i).center())).isLessThan(1e-5);
      assertThat(read.get(i).rotation().equals(cameras.get(i).rotation(), 1e-6)).isTrue();
      assertThat(read.get(i).lens().fx()).isEqualTo(900);
    }
  }

  @Test
  void readsAFileAsWindowsSavesIt() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("c.txt"), TABLE.replace("\n", "\r\n"), StandardCharsets.UTF_16);
    assertThat(CalibrationFiles.read(file).names()).containsExactly("left");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          rotation = [0, 0, 0] | # none | camera left: has no rotation
          rotation = [0, 0, 0] | rotation = [0, 0] | rotation has 2 numbers, not 3 or 9
          rotation = [0, 0, 0] | rotation = [1, 0, 0, 0, 1, 0, 0, 0, -1] | is not a rotation
          [0, 1, 4] | [0, nan, 4] | translation holds
          [0, 1, 4] | [0, "1,5", 4] | translation holds "1,5"
          [700, 0, 320], [0, 700, 240], [0, 0, 1] | [700, 0, 0], [0, 700, 0], [320, 240, 1] | matrix must be
          [0, 0, 0, 0] | [0, 0, 0, 0, 0, 0, 0, 0, 1] | at most 8
          [640, 480] | [640, 480 | line 3
          [left] | # no table | has no camera
          """)
  void aBadFileIsRefusedWithTheCause(String good, String bad, String message) throws IOException {
    Path file = Files.writeString(folder.resolve("c.toml"), TABLE.replace(good, bad));
    assertThatThrownBy(() -> CalibrationFiles.read(file))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith(file.toString())
        .hasMessageContaining(message);
  }

  @Test
  void refusesHalfOfEasyMocapsPairAndCamerasWithoutExtrinsics() throws IOException {
    Path half =
        Files.writeString(folder.resolve("intri.yml"), "%YAML:1.0\n---\nnames:\n  - \"1\"\n");
    assertThatThrownBy(() -> CalibrationFiles.read(half)).hasMessageContaining("extri.yml");
    Path same = Files.writeString(folder.resolve("c.toml"), TABLE + TABLE.replace("left", "right"));
    assertThatThrownBy(() -> CalibrationFiles.read(same)).hasMessageContaining("in one place");
  }
}
