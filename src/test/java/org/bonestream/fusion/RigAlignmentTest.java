package org.bonestream.fusion;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.bonestream.capture.Layout;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.FusionRuns.Fused;
import org.bonestream.fusion.camera.Calibration;
import org.bonestream.fusion.camera.CalibrationFiles;
import org.bonestream.fusion.camera.Camera;
import org.bonestream.testing.ReferenceData;
import org.joml.Matrix3d;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How a calibration, or the lack of one, becomes cameras in model space. */
class RigAlignmentTest {
  private static final double CLOSE = 0.015;
  private static final double NEAR = 0.05;

  private final SimulatedStudio stage = new SimulatedStudio(3);
  private final List<Observation> take = stage.film(3);

  private Calibration changed(UnaryOperator<Camera> change) {
    return new Calibration(stage.calibration().cameras().stream().map(change).toList());
  }

  @ParameterizedTest
  @CsvSource({"0, 1000", "90, 1", "90, 100", "180, 1000", "-90, 1"})
  void anUprightWorldKeepsItsOriginAndHeading(double degrees, double unitsInAMetre) {
    Matrix3d turn = new Matrix3d().rotateX(Math.toRadians(degrees));
    Fused fused =
        FusionRuns.archive(
            take, changed(camera -> camera.inWorld(turn, new Vector3d(), unitsInAMetre)));
    assertThat(SimulatedStudio.error(fused.frames())).isLessThan(CLOSE);
    assertThat(fused.findings().warnings()).isEmpty();
  }

  @Test
  void aWorldStaysUprightUnderAPerformerWhoLiesDown() {
    List<Observation> lying = new ArrayList<>();
    Vector3d[] body = new SimulatedPerformer(0, 0, 0, 0).at(0);
    for (Vector3d point : body) {
      point.rotateX(-Math.PI / 2).add(0, 0.1, 0.8);
    }
    for (int i = 0; i < 90; i++) {
      lying.add(stage.see(stage.camera(i % 3), body, i / 3 * 33_333L));
    }
    Observation fused = FusionRuns.archive(lying, stage.calibration()).frames().get(9);
    assertThat(FusionRuns.point(fused, 0).distance(body[0])).isLessThan(2 * CLOSE);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 2})
  void aWorldOnOneOfTheCamerasIsLevelled(int index) {
    Camera on = stage.camera(index);
    Fused fused =
        FusionRuns.archive(
            take, changed(camera -> camera.inWorld(on.rotation(), on.centre(), 1000)));
    assertThat(SimulatedStudio.errorAtAnyOrigin(fused.frames())).isLessThan(2 * CLOSE);
  }

  @Test
  void aUnitThatIsTheBoardsSquareIsFoundFromTheBody() {
    Fused fused =
        FusionRuns.archive(
            take, changed(camera -> camera.inWorld(new Matrix3d(), new Vector3d(), 1 / 0.058)));
    assertThat(fused.findings().warnings())
        .singleElement()
        .asString()
        .contains("neither m, cm nor mm");
    assertThat(SimulatedStudio.error(fused.frames())).isLessThan(2 * CLOSE);
  }

  @ParameterizedTest
  @CsvSource({"MEDIAPIPE33, true", "MEDIAPIPE33, false", "COCO17, true", "COCO17, false"})
  void aFrameOfAnotherSizeIsScaledOrWasOnlyAssumed(Layout layout, boolean scaled) {
    List<Observation> resized = new ArrayList<>();
    for (Observation seen : take) {
      float[] pixels = seen.pixels().clone();
      for (int i = 0; scaled && i < pixels.length; i++) {
        pixels[i] /= 2;
      }
      resized.add(
          new Observation(
              seen.timestampUs(),
              seen.camera(),
              layout,
              seen.origin(),
              seen.depth(),
              seen.points(),
              pixels,
              seen.visibility(),
              640,
              360));
    }
    Fused fused = FusionRuns.archive(resized, stage.calibration());
    assertThat(SimulatedStudio.error(fused.frames())).isLessThan(CLOSE);
    assertThat(fused.findings().warnings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"2, false", "2, true", "3, false", "3, true", "5, true"})
  void withoutCalibrationTheWorldIsLevelAndFacesTheFirstCamera(int cameras, boolean flat) {
    List<Observation> seen = new SimulatedStudio(cameras).film(5);
    Fused fused =
        FusionRuns.archive(flat ? seen.stream().map(FusionRuns::flat).toList() : seen, null);
    assertThat(SimulatedStudio.errorAtAnyOrigin(fused.frames())).isLessThan(NEAR);
    assertThat(fused.findings().cameras().get("cam01")).containsEntry("calibrated", false);
    assertThat(fused.findings().warnings()).isEmpty();
  }

  @Test
  void withoutCalibrationWrongCamerasAreLeftOut() {
    Fused fused = FusionRuns.archive(new SimulatedStudio(16).filmWithFaults(3), null);
    assertThat(SimulatedStudio.errorAtAnyOrigin(fused.frames())).isLessThan(NEAR);
    assertThat(fused.findings().warnings()).anyMatch(text -> text.contains("cam13 disagrees"));
  }

  @Test
  void namesThatDoNotMatchFallBackOnThePerformer() {
    Fused fused =
        FusionRuns.archive(
            take, changed(camera -> camera.named(camera.name().replace("cam0", "view7"))));
    assertThat(fused.findings().warnings())
        .singleElement()
        .asString()
        .contains("[cam00, cam01, cam02]", "[view70, view71, view72]");
    assertThat(SimulatedStudio.errorAtAnyOrigin(fused.frames())).isLessThan(NEAR);
  }

  @Test
  void aCalibrationWithItsCamerasMixedUpIsGivenUp() {
    SimulatedStudio four = new SimulatedStudio(4);
    int[] order = {1, 0, 3, 2};
    List<Camera> mixed = new ArrayList<>();
    for (int i = 0; i < order.length; i++) {
      mixed.add(four.camera(order[i]).named(four.camera(i).name()));
    }
    Fused fused = FusionRuns.archive(four.film(3), new Calibration(mixed));
    assertThat(fused.findings().warnings()).singleElement().asString().contains("does not fit");
    assertThat(SimulatedStudio.errorAtAnyOrigin(fused.frames())).isLessThan(NEAR);
  }

  /**
   * The actor is stood in the file's own world, at a place, along an up direction and in a unit.
   */
  @ParameterizedTest
  @CsvSource({
    "pose2sim_balancing/Calib_qualisys.toml, -1.4, 0, 0, 0, 0, 1, 1",
    "calibration/easymocap_extri.yml, 0, 0, 0, 0, 0, 1, 1",
    "calibration/freemocap_3cam.toml, 100, 1100, 2500, -0.07, -1, 0.04, 1000"
  })
  void findsTheUnitAndUpOfOtherToolsFiles(
      String file, double x, double y, double z, double upX, double upY, double upZ, double unit) {
    Calibration calibration = CalibrationFiles.read(ReferenceData.path("data/multicam/" + file));
    Quaterniond stand = new Quaterniond().rotationTo(0, 1, 0, upX, upY, upZ);
    SimulatedStudio detector = new SimulatedStudio(0);
    List<Observation> take = new ArrayList<>();
    for (int frame = 0; frame < 30; frame++) {
      Vector3d[] body = new SimulatedPerformer(0, 0, 0.5, 0).at(frame / 30.0);
      for (Vector3d point : body) {
        point.rotate(stand).mul(unit).add(x, y, z);
      }
      for (Camera camera : calibration.cameras()) {
        take.add(FusionRuns.flat(detector.see(camera, body, 33_333L * frame)));
      }
    }
    Observation fused = FusionRuns.archive(take, calibration).frames().get(15);
    assertThat(FusionRuns.point(fused, 0).y).isCloseTo(1.59, within(0.04));
    assertThat(FusionRuns.point(fused, 11).y - FusionRuns.point(fused, 23).y)
        .isCloseTo(0.5, within(0.02));
  }
}
