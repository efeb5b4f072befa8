package org.bonestream.fusion;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.function.Function;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.FusionRuns.FusedTake;
import org.bonestream.testing.ReferenceData;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Compares fused MediaPipe landmarks with the benchmark's truth, before the body solver. Each test
 * prints the long bones' direction error in degrees, as the mean of the three clips. {@link
 * SampleClipTest} checks what can be checked without the truth.
 */
@Tag(ReferenceData.TAG)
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
              FusedTake fused =
                  FusionRuns.offlineWithMiscalibratedCopy(clip.frames(), clip.calibration());
              assertThat(fused.bumped()).containsExactly("cam3");
              return fused.frames();
            });
    assertThat(added).isLessThan(baseline + 0.5);
  }
}
