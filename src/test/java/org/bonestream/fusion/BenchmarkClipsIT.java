package org.bonestream.fusion;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.FusionRuns.Fused;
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
        error("calibrated", clip -> clean(FusionRuns.archive(clip.frames(), clip.calibration())));
  }

  private static double error(String name, Function<BenchmarkClip, List<Observation>> fuse) {
    double mean =
        BenchmarkClip.NAMES.stream()
            .map(BenchmarkClip::named)
            .mapToDouble(clip -> clip.directionError(fuse.apply(clip)))
            .average()
            .orElseThrow();
    System.out.printf("%s: %.2f degrees%n", name, mean);
    return mean;
  }

  private static List<Observation> clean(Fused fused) {
    assertThat(fused.findings().warnings()).isEmpty();
    return fused.frames();
  }

  @Test
  void calibrated() {
    assertThat(baseline).isLessThan(5.1);
    assertThat(error("live", clip -> FusionRuns.live(clip.frames(), clip.calibration())))
        .isLessThan(5.4);
  }

  @Test
  void uncalibrated() {
    assertThat(error("uncalibrated", clip -> clean(FusionRuns.archive(clip.frames(), null))))
        .isLessThan(5.2);
    assertThat(error("uncalibrated, live", clip -> FusionRuns.live(clip.frames(), null)))
        .isLessThan(6.5);
  }

  @Test
  void aLateCameraCostsNextToNothing() {
    double late =
        error(
            "cam0 100 ms late",
            clip -> {
              Fused fused =
                  FusionRuns.archive(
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
          error(
              camera + " cut off",
              clip ->
                  FusionRuns.archive(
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
        error(
            "cam2 again, 15 cm off",
            clip -> {
              List<Observation> take = new ArrayList<>(clip.frames());
              clip.frames().stream()
                  .filter(seen -> seen.camera().equals("cam2"))
                  .forEach(seen -> take.add(FusionRuns.renamed(seen, "cam3")));
              List<Camera> cameras = new ArrayList<>(clip.calibration().cameras());
              cameras.add(
                  FusionRuns.shifted(cameras.get(2).named("cam3"), new Vector3d(0.15, 0, 0)));
              Fused fused = FusionRuns.archive(take, new Calibration(cameras));
              assertThat(fused.bumped()).containsExactly("cam3");
              return fused.frames();
            });
    assertThat(added).isLessThan(baseline + 0.5);
  }
}
