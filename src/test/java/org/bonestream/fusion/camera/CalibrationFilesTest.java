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
import org.junit.jupiter.api.Tag;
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

  // One camera, which the tests write in each format.
  private static final String INTRINSICS = "800, 0, 630, 0, 810, 350, 0, 0, 1";
  private static final String DISTORTION = "-0.2, 0.05, 0.001, -0.002";
  private static final String TRANSLATION = "0.1, 0.8, 3.5";
  private static final String ROTATION_VECTOR = "0.3, -0.5, 0.2";
  private static final String ROTATION_MATRIX =
      "[0.859534, -0.260227, -0.439868], [0.114917, 0.937032, -0.329794],"
          + " [0.497992, 0.232921, 0.835316]";

  // A point in world space, and its pixels in that camera by OpenCV's formulas in NumPy.
  private static final Vector3d POINT = new Vector3d(1.9, -0.1, 0.3);
  private static final double[] PIXEL = {899.84, 488.89};
  private static final double[] FISHEYE_PIXEL = {888.45, 482.79};

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "'[cam_0]', name = \"left\", left, false",
    "'[cam_0]', cam_id = 0, cam_0, true",
    "'[cameras.0]', cam_id = 0, 0, true"
  })
  void readsTheTablesOfAniposeAndCaliscope(String header, String id, String name, boolean matrix)
      throws IOException {
    String text =
        """
        CreationDate = 2024-01-02T03:04:05.678
        %s
        %s
        size = [ 1280.0, 720.0,]
        matrix = [ [ 800, 0, 630,], [ 0, 810, 350,], [ 0, 0, 1,],]
        distortions = [%s]
        rotation = [%s]
        translation = [%s]
        %s
        ignore = true
        translation = []
        [metadata]
        error = 0.3
        """
            .formatted(
                header,
                id,
                DISTORTION,
                matrix ? ROTATION_MATRIX : ROTATION_VECTOR,
                TRANSLATION,
                header.replace('0', '1'));
    Calibration calibration =
        CalibrationFiles.read(Files.writeString(folder.resolve("c.toml"), text));
    assertThat(calibration.names()).containsExactly(name);
    assertProjects(calibration.cameras().get(0), POINT, PIXEL);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void readsJsonWithEitherDistortionModel(boolean fisheye) throws IOException {
    String text =
        """
        {"left": {"matrix": [%s], "distortions": [%s], "fisheye": %s,
                  "rotation": [%s], "translation": [%s]}}
        """
            .formatted(INTRINSICS, DISTORTION, fisheye, ROTATION_VECTOR, TRANSLATION);
    Calibration calibration =
        CalibrationFiles.read(Files.writeString(folder.resolve("c.json"), text));
    assertProjects(calibration.cameras().get(0), POINT, fisheye ? FISHEYE_PIXEL : PIXEL);
  }

  @ParameterizedTest
  @CsvSource({"intri.yml, R_7", "extri.yml, R_7", "'', Rot_7"})
  void readsEasyMocapsPairFromEitherFileOrItsFolder(String given, String rotationKey)
      throws IOException {
    String start = "%YAML:1.0\n---\nnames:\n  - \"7\"\n";
    // Camera 8 has intrinsics alone, and so is left out.
    Files.writeString(
        folder.resolve("intri.yml"),
        start
            + "  - \"8\"\n"
            + openCvMatrix("K_7", 3, INTRINSICS)
            + openCvMatrix("dist_7", 1, DISTORTION)
            + openCvMatrix("K_8", 3, INTRINSICS));
    Files.writeString(
        folder.resolve("extri.yml"),
        start
            + openCvMatrix(
                rotationKey, 3, rotationKey.equals("R_7") ? ROTATION_VECTOR : ROTATION_MATRIX)
            + openCvMatrix("T_7", 3, "1.e-01, 0.8, 3.5"));
    Calibration calibration = CalibrationFiles.read(folder.resolve(given));
    assertThat(calibration.names()).containsExactly("7");
    assertProjects(calibration.cameras().get(0), POINT, PIXEL);
  }

  private static String openCvMatrix(String key, int rows, String data) {
    return "%s: !!opencv-matrix\n  rows: %d\n  cols: %d\n  dt: d\n  data: [%s]\n"
        .formatted(key, rows, data.split(",", -1).length / rows, data.replaceAll("[\\[\\]]", ""));
  }

  /** Each row ends with a point in world space, and its pixel by OpenCV's formulas in NumPy. */
  @Tag(ReferenceData.TAG)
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
    assertProjects(calibration.select(List.of(name)).get(0), new Vector3d(x, y, z), u, v);
  }

  private static void assertProjects(Camera camera, Vector3d point, double... expectedPixel) {
    Vector3d inCamera = camera.toCameraSpace(point);
    double[] normalized = {inCamera.x / inCamera.z, inCamera.y / inCamera.z};
    double[] result = new double[2];
    camera.lens().project(normalized[0], normalized[1], result);
    assertThat(result).containsExactly(expectedPixel, within(0.02));
    assertThat(camera.lens().unproject(expectedPixel[0], expectedPixel[1], result)).isTrue();
    assertThat(result).containsExactly(normalized, within(1e-4));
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
