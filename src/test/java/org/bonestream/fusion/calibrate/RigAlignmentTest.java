package org.bonestream.fusion.calibrate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.FusionRuns;
import org.bonestream.fusion.FusionRuns.FusedTake;
import org.bonestream.fusion.SimulatedPerformer;
import org.bonestream.fusion.SimulatedStudio;
import org.bonestream.fusion.camera.Calibration;
import org.bonestream.fusion.camera.CalibrationFiles;
import org.bonestream.fusion.camera.Camera;
import org.bonestream.testing.ReferenceData;
import org.joml.Matrix3d;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks how a calibration, or the lack of one, becomes cameras in model space. */
class RigAlignmentTest {
  private static final double TOLERANCE_METERS = 0.015;
  private static final double UNCALIBRATED_TOLERANCE_METERS = 0.05;
  private static final int NOSE = Landmark.NOSE.ordinal();

  private final SimulatedStudio studio = new SimulatedStudio(3);
  private final List<Observation> take = studio.capture(3);

  private Calibration calibrationWith(UnaryOperator<Camera> change) {
    return new Calibration(studio.calibration().cameras().stream().map(change).toList());
  }

  @ParameterizedTest
  @CsvSource({"0, 1000", "90, 1", "90, 100", "180, 1000", "-90, 1"})
  void anUprightWorldKeepsItsOriginAndHeading(double degrees, double unitsPerMeter) {
    Matrix3d rotation = new Matrix3d().rotateX(Math.toRadians(degrees));
    FusedTake fused =
        FusionRuns.offline(
            take,
            calibrationWith(camera -> camera.transformed(rotation, new Vector3d(), unitsPerMeter)));
    assertThat(SimulatedStudio.error(fused.frames())).isLessThan(TOLERANCE_METERS);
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
      lying.add(studio.observe(studio.camera(i % 3), body, i / 3 * 33_333L));
    }
    Observation fused = FusionRuns.offline(lying, studio.calibration()).frames().get(9);
    assertThat(FusionRuns.point(fused, NOSE).distance(body[NOSE])).isLessThan(2 * TOLERANCE_METERS);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 2})
  void aWorldOnOneOfTheCamerasIsLeveled(int index) {
    Camera on = studio.camera(index);
    FusedTake fused =
        FusionRuns.offline(
            take, calibrationWith(camera -> camera.transformed(on.rotation(), on.center(), 1000)));
    assertThat(SimulatedStudio.errorAtAnyOrigin(fused.frames())).isLessThan(2 * TOLERANCE_METERS);
  }

  @Test
  void aUnitThatIsTheBoardsSquareIsFoundFromTheBody() {
    FusedTake fused =
        FusionRuns.offline(
            take,
            calibrationWith(
                camera -> camera.transformed(new Matrix3d(), new Vector3d(), 1 / 0.058)));
    assertThat(fused.findings().warnings())
        .singleElement()
        .asString()
        .contains("neither m, cm nor mm");
    assertThat(SimulatedStudio.error(fused.frames())).isLessThan(2 * TOLERANCE_METERS);
  }

  @ParameterizedTest
  @CsvSource({"MEDIAPIPE33, true", "MEDIAPIPE33, false", "COCO17, true", "COCO17, false"})
  void aFrameOfAnotherSizeIsScaledOrWasOnlyAssumed(Layout layout, boolean scaled) {
    List<Observation> resized = new ArrayList<>();
    for (Observation observation : take) {
      float[] pixels = observation.pixels().clone();
      for (int i = 0; scaled && i < pixels.length; i++) {
        pixels[i] /= 2;
      }
      resized.add(
          new Observation(
              observation.timestampUs(),
              observation.camera(),
              layout,
              observation.origin(),
              observation.depth(),
              observation.points(),
              pixels,
              observation.visibility(),
              640,
              360));
    }
    FusedTake fused = FusionRuns.offline(resized, studio.calibration());
    assertThat(SimulatedStudio.error(fused.frames())).isLessThan(TOLERANCE_METERS);
    assertThat(fused.findings().warnings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"2, false", "2, true", "3, false", "3, true", "5, true"})
  void withoutCalibrationTheWorldIsLevelAndFacesTheFirstCamera(int cameras, boolean flat) {
    List<Observation> captured = new SimulatedStudio(cameras).capture(5);
    FusedTake fused =
        FusionRuns.offline(
            flat ? captured.stream().map(FusionRuns::keypointsOnly).toList() : captured, null);
    assertThat(SimulatedStudio.errorAtAnyOrigin(fused.frames()))
        .isLessThan(UNCALIBRATED_TOLERANCE_METERS);
    assertThat(fused.findings().cameras().get("cam01")).containsEntry("calibrated", false);
    assertThat(fused.findings().warnings()).isEmpty();
  }

  @Test
  void withoutCalibrationWrongCamerasAreLeftOut() {
    FusedTake fused = FusionRuns.offline(new SimulatedStudio(16).captureWithFaults(3), null);
    assertThat(SimulatedStudio.errorAtAnyOrigin(fused.frames()))
        .isLessThan(UNCALIBRATED_TOLERANCE_METERS);
    assertThat(fused.findings().warnings()).anyMatch(text -> text.contains("cam13 disagrees"));
  }

  @Test
  void namesThatDoNotMatchFallBackOnThePerformer() {
    FusedTake fused =
        FusionRuns.offline(
            take,
            calibrationWith(camera -> camera.withName(camera.name().replace("cam0", "view7"))));
    assertThat(fused.findings().warnings())
        .singleElement()
        .asString()
        .contains("[cam00, cam01, cam02]", "[view70, view71, view72]");
    assertThat(SimulatedStudio.errorAtAnyOrigin(fused.frames()))
        .isLessThan(UNCALIBRATED_TOLERANCE_METERS);
  }

  @Test
  void aCalibrationWithItsCamerasMixedUpIsDiscarded() {
    SimulatedStudio four = new SimulatedStudio(4);
    int[] order = {1, 0, 3, 2};
    List<Camera> mixed = new ArrayList<>();
    for (int i = 0; i < order.length; i++) {
      mixed.add(four.camera(order[i]).withName(four.camera(i).name()));
    }
    FusedTake fused = FusionRuns.offline(four.capture(3), new Calibration(mixed));
    assertThat(fused.findings().warnings()).singleElement().asString().contains("does not fit");
    assertThat(SimulatedStudio.errorAtAnyOrigin(fused.frames()))
        .isLessThan(UNCALIBRATED_TOLERANCE_METERS);
  }

  /**
   * Each row gives where the performer stands in the file's world, its up direction, and its units
   * in a metre.
   */
  @Tag(ReferenceData.TAG)
  @ParameterizedTest
  @CsvSource({
    "pose2sim_balancing/Calib_qualisys.toml, -1.4, 0, 0, 0, 0, 1, 1",
    "calibration/easymocap_extri.yml, 0, 0, 0, 0, 0, 1, 1",
    "calibration/freemocap_3cam.toml, 100, 1100, 2500, -0.07, -1, 0.04, 1000"
  })
  void findsTheUnitAndUpOfOtherToolsFiles(
      String file, double x, double y, double z, double upX, double upY, double upZ, double unit) {
    Calibration calibration = CalibrationFiles.read(ReferenceData.path("data/multicam/" + file));
    Quaterniond toFileWorld = new Quaterniond().rotationTo(0, 1, 0, upX, upY, upZ);
    SimulatedStudio detector = new SimulatedStudio(0);
    List<Observation> take = new ArrayList<>();
    for (int frame = 0; frame < 30; frame++) {
      Vector3d[] body = new SimulatedPerformer(0, 0, 0.5, 0).at(frame / 30.0);
      for (Vector3d point : body) {
        point.rotate(toFileWorld).mul(unit).add(x, y, z);
      }
      for (Camera camera : calibration.cameras()) {
        take.add(FusionRuns.keypointsOnly(detector.observe(camera, body, 33_333L * frame)));
      }
    }
    Observation fused = FusionRuns.offline(take, calibration).frames().get(15);
    assertThat(FusionRuns.point(fused, NOSE).y).isCloseTo(1.59, within(0.04));
    assertThat(
            FusionRuns.point(fused, Landmark.LEFT_SHOULDER.ordinal()).y
                - FusionRuns.point(fused, Landmark.LEFT_HIP.ordinal()).y)
        .isCloseTo(0.5, within(0.02));
  }
}
