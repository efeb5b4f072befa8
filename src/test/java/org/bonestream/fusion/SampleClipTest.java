package org.bonestream.fusion;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.FusionRuns.FusedTake;
import org.bonestream.fusion.camera.Calibration;
import org.bonestream.fusion.camera.CalibrationFiles;
import org.bonestream.fusion.camera.LandmarkTree;
import org.joml.Vector3d;
import org.junit.jupiter.api.Test;

/**
 * Fuses the real MediaPipe output of the three-camera sample. It has no truth, so the calibrated
 * offline result is checked against the images, and every other result against that one.
 */
class SampleClipTest {
  private static final Path FOLDER = Path.of("samples", "walk-turn");
  private static final List<Observation> TAKE = FusionRuns.readThreeCameras(FOLDER);
  private static final Calibration CALIBRATION =
      CalibrationFiles.read(FOLDER.resolve("cameras.json"));
  private static final FusedTake BASELINE = FusionRuns.offline(TAKE, CALIBRATION);

  @Test
  void theFusedJointsReprojectOntoEveryImage() {
    assertThat(BASELINE.findings().warnings()).isEmpty();
    assertThat(BASELINE.frames()).hasSize(TAKE.size() / 3);
    for (String camera : CALIBRATION.names()) {
      assertThat(BASELINE.figure(camera, "reprojection_error_px")).isLessThan(3);
    }
  }

  @Test
  void liveFusionAgreesWithOffline() {
    assertThat(degreesFromBaseline(FusionRuns.live(TAKE, CALIBRATION))).isLessThan(1);
  }

  @Test
  void selfCalibrationAgreesWithTheCalibration() {
    FusedTake fused = FusionRuns.offline(TAKE, null);
    assertThat(fused.findings().warnings()).isEmpty();
    assertThat(degreesFromBaseline(fused.frames())).isLessThan(0.5);
  }

  @Test
  void aLateCameraIsMeasuredAndCorrected() {
    FusedTake fused = FusionRuns.offline(FusionRuns.delayed(TAKE, "cam0", 100_000), CALIBRATION);
    assertThat(fused.figure("cam0", "offset_ms")).isCloseTo(100, within(17.0));
    assertThat(degreesFromBaseline(fused.frames())).isLessThan(0.5);
  }

  @Test
  void aMiscalibratedCameraIsNamedAndDoesNoHarm() {
    FusedTake fused = FusionRuns.offlineWithMiscalibratedCopy(TAKE, CALIBRATION);
    assertThat(fused.bumped()).containsExactly("cam3");
    assertThat(degreesFromBaseline(fused.frames())).isLessThan(0.5);
  }

  /** The mean angle between the long bones and those of the baseline's nearest frame. */
  private static double degreesFromBaseline(List<Observation> fused) {
    assertThat(fused.size()).isCloseTo(BASELINE.frames().size(), within(1));
    DoubleSummaryStatistics degrees = new DoubleSummaryStatistics();
    for (Observation observation : fused) {
      int nearest = (int) Math.round(observation.timestampUs() * 30e-6);
      Observation baseline = BASELINE.frames().get(Math.min(nearest, BASELINE.frames().size() - 1));
      for (int joint : LandmarkTree.JOINTS) {
        if (LandmarkTree.edge(joint) == LandmarkTree.TreeEdge.LIMB) {
          degrees.accept(Math.toDegrees(bone(observation, joint).angle(bone(baseline, joint))));
        }
      }
    }
    return degrees.getAverage();
  }

  private static Vector3d bone(Observation observation, int joint) {
    return FusionRuns.point(observation, joint)
        .sub(FusionRuns.point(observation, LandmarkTree.parent(joint)));
  }
}
