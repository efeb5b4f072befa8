package org.bonestream.fusion;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.FusionRuns.FusedTake;
import org.bonestream.fusion.camera.Calibration;
import org.bonestream.fusion.camera.Camera;
import org.joml.Vector3d;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/**
 * Real MediaPipe output against the truth, before the body solver: the long bones' direction error
 * in degrees, as the mean of the three clips. Each test prints its figure.
 */
class BenchmarkClipsIT {
  private static double baseline;

  @BeforeAll
  static void fuseAsRecorded() {
    baseline =
        meanError(
            "calibrated",
            clip -> withoutWarnings(FusionRuns.offline(clip.frames(), clip.calibration())));
  }

  private static double meanError(String name, Function<BenchmarkClip, List<Observation>> fuse) {
    double mean =
        BenchmarkClip.NAMES.stream()
            .map(BenchmarkClip::named)
            .mapToDouble(clip -> clip.directionError(fuse.apply(clip)))
            .average()
            .orElseThrow();
    System.out.printf("%s: %.2f degrees%n", name, mean);
    return mean;
  }

  private static List<Observation> withoutWarnings(FusedTake fused) {
    assertThat(fused.findings().warnings()).isEmpty();
    return fused.frames();
  }

  @Test
  void calibratedBonesPointCloseToTheTruth() {
    assertThat(baseline).isLessThan(5.1);
    assertThat(meanError("live", clip -> FusionRuns.live(clip.frames(), clip.calibration())))
        .isLessThan(5.4);
  }

  @Test
  void selfCalibratedBonesPointCloseToTheTruth() {
    assertThat(
            meanError(
                "uncalibrated", clip -> withoutWarnings(FusionRuns.offline(clip.frames(), null))))
        .isLessThan(5.2);
    assertThat(meanError("uncalibrated, live", clip -> FusionRuns.live(clip.frames(), null)))
        .isLessThan(6.5);
  }

  @Test
  void aLateCameraCostsNextToNothing() {
    double late =
        meanError(
            "cam0 100 ms late",
            clip -> {
              FusedTake fused =
                  FusionRuns.offline(
                      FusionRuns.delayed(clip.frames(), "cam0", 100_000), clip.calibration());
              assertThat(fused.figure("cam0", "offset_ms")).isCloseTo(100, within(17.0));
              return fused.frames();
            });
    assertThat(late).isLessThan(baseline + 0.3);
  }

  @Test
  void aCameraMayBeCutOffHalfway() {
    for (String camera : List.of("cam0", "cam1", "cam2")) {
      double cut =
          meanError(
              camera + " cut off",
              clip ->
                  FusionRuns.offline(
                          FusionRuns.cutOff(clip.frames(), camera, 16_666L * clip.truth().size()),
                          clip.calibration())
                      .frames());
      // The other two face each other exactly, and so tell little about depth.
      assertThat(cut).isLessThan(baseline + (camera.equals("cam0") ? 2.6 : 1.5));
    }
  }

  @Test
  void anAddedCameraThatIsOffIsNamedAndDoesNoHarm() {
    double added =
        meanError(
            "cam2 again, 15 cm off",
            clip -> {
              List<Observation> take = new ArrayList<>(clip.frames());
              clip.frames().stream()
                  .filter(observation -> observation.camera().equals("cam2"))
                  .forEach(observation -> take.add(FusionRuns.renamed(observation, "cam3")));
              List<Camera> cameras = new ArrayList<>(clip.calibration().cameras());
              cameras.add(
                  FusionRuns.shifted(cameras.get(2).withName("cam3"), new Vector3d(0.15, 0, 0)));
              FusedTake fused = FusionRuns.offline(take, new Calibration(cameras));
              assertThat(fused.bumped()).containsExactly("cam3");
              return fused.frames();
            });
    assertThat(added).isLessThan(baseline + 0.5);
  }
}
