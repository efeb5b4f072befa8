package org.bonestream.fusion;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.FusionRuns.Fused;
import org.bonestream.fusion.camera.Calibration;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.Lens;
import org.bonestream.fusion.camera.Observations;
import org.joml.Vector3d;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OfflineFusionTest {
  /** The simulated detector's noise leaves about this error, in metres. */
  private static final double CLOSE = 0.015;

  private final SimulatedStudio stage = new SimulatedStudio(3);

  @Test
  void oneCameraPassesThrough() {
    List<Observation> take = new SimulatedStudio(1).film(1);
    Fused fused = FusionRuns.archive(take, stage.calibration());
    assertThat(fused.frames()).isEqualTo(take);
    assertThat(fused.findings().warnings()).isEmpty();
  }

  @Test
  void camerasInStepGiveOneFrameForEach() {
    List<Observation> take = stage.film(3);
    Fused fused = FusionRuns.archive(take, stage.calibration());
    assertThat(fused.frames().stream().map(Observation::timestampUs))
        .containsExactlyElementsOf(take.stream().map(Observation::timestampUs).distinct().toList());
    assertThat(SimulatedStudio.error(fused.frames())).isLessThan(CLOSE);
    assertThat(fused.findings().warnings()).isEmpty();
    assertThat(fused.figure("cam01", "reprojection_error_px")).isBetween(1.0, 3.0);
    assertThat(fused.figure("cam01", "offset_ms")).isZero();
    assertThat(fused.figure("cam01", "rejected_share")).isZero();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void undistorts(boolean fisheye) {
    double[] distortion =
        fisheye ? new double[] {0.1, -0.05} : new double[] {-0.34, 0.1, 0.002, 0.003};
    SimulatedStudio bent =
        new SimulatedStudio(3, new Lens(1280, 720, 900, 905, 600, 380, distortion, fisheye, true));
    SimulatedPerformer atTheEdge = new SimulatedPerformer(1.8, 0, 0, 0);
    Fused fused = FusionRuns.archive(bent.film(atTheEdge, 1), bent.calibration());
    assertThat(SimulatedStudio.error(fused.frames().get(15), atTheEdge)).isLessThan(CLOSE);
  }

  @Test
  void linesUpRatesAndPhasesAtTheFastestRate() {
    List<Observation> take =
        new ArrayList<>(stage.film(stage.camera(0), SimulatedPerformer.PERFORMER, 24, 0, 4));
    take.addAll(stage.film(stage.camera(1), SimulatedPerformer.PERFORMER, 60, 0.007, 4));
    take.addAll(stage.film(stage.camera(2), SimulatedPerformer.PERFORMER, 15, 0.02, 4));
    Fused fused = FusionRuns.archive(take, stage.calibration());
    assertThat(fused.frames().size()).isCloseTo(240, within(1));
    assertThat(SimulatedStudio.error(fused.frames())).isLessThan(CLOSE);
  }

  @Test
  void keepsTheBeatWhileCamerasJoinAndDropOut() {
    List<Observation> take =
        new ArrayList<>(stage.film(stage.camera(0), SimulatedPerformer.PERFORMER, 30, 0, 2));
    take.addAll(stage.film(stage.camera(0), SimulatedPerformer.PERFORMER, 30, 3, 4));
    take.addAll(stage.film(stage.camera(1), SimulatedPerformer.PERFORMER, 30, 0.012, 5));
    take.addAll(stage.film(stage.camera(2), SimulatedPerformer.PERFORMER, 30, 1.021, 5));
    List<Observation> fused = FusionRuns.archive(take, stage.calibration()).frames();
    for (int i = 0; i < fused.size(); i++) {
      assertThat(fused.get(i).timestampUs()).isCloseTo(Math.round(i * 1e6 / 30), within(100L));
    }
    assertThat(fused.size()).isCloseTo(150, within(1));
    assertThat(SimulatedStudio.error(fused)).isLessThan(CLOSE);
  }

  @ParameterizedTest
  @ValueSource(ints = {-700, 50, 100, 1500})
  void findsAndCorrectsAClockOffset(int ms) {
    Fused fused =
        FusionRuns.archive(
            FusionRuns.delayed(stage.film(6), "cam00", 1000L * ms), stage.calibration());
    assertThat(fused.figure("cam00", "offset_ms")).isCloseTo(ms, within(12.0));
    assertThat(fused.figure("cam01", "offset_ms")).isZero();
    assertThat(fused.findings().warnings())
        .singleElement()
        .asString()
        .contains("cam00", ms > 0 ? "late" : "early");
    assertThat(SimulatedStudio.error(fused.frames())).isLessThan(CLOSE);
  }

  @Test
  void followsADriftingClock() {
    List<Observation> take =
        FusionRuns.change(
            stage.film(50),
            "cam02",
            seen -> Observations.retimed(seen, seen.timestampUs() * 1003 / 1000));
    Fused fused = FusionRuns.archive(take, stage.calibration());
    assertThat(SimulatedStudio.error(fused.frames().subList(300, 1350))).isLessThan(CLOSE);
    assertThat(fused.bumped()).isEmpty();
  }

  @Test
  void saysWhenThePerformerIsTooStillToTellTheClocks() {
    Fused fused =
        FusionRuns.archive(stage.film(new SimulatedPerformer(0, 0, 0, 0), 5), stage.calibration());
    assertThat(fused.findings().warnings()).singleElement().asString().contains("too still");
    assertThat(fused.findings().cameras().get("cam01")).doesNotContainKey("offset_ms");
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void repairsOneCamerasLeftAndRight(int cameras) {
    SimulatedStudio few = new SimulatedStudio(cameras);
    List<Observation> take =
        FusionRuns.change(
            few.film(3),
            "cam01",
            seen ->
                seen.timestampUs() / 1_000_000 == 1
                    ? SimulatedStudio.swapped(seen, LandmarkTree.ALL)
                    : seen);
    Fused fused = FusionRuns.archive(take, few.calibration());
    assertThat(SimulatedStudio.error(fused.frames().subList(30, 60))).isLessThan(1.5 * CLOSE);
    assertThat(fused.figure("cam01", "swapped_share")).isCloseTo(1 / 3.0, within(0.05));
    assertThat(fused.figure("cam00", "swapped_share")).isLessThan(0.05);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 5})
  void leavesOutACameraThatJumpsToSomebodyElse(int cameras) {
    SimulatedStudio few = new SimulatedStudio(cameras);
    SimulatedPerformer other = new SimulatedPerformer(1.5, 1.5, 1, 1);
    List<Observation> take =
        FusionRuns.change(
            few.film(3),
            "cam01",
            seen ->
                seen.timestampUs() / 200_000 == 6
                    ? few.see(few.camera(1), other.at(1), seen.timestampUs())
                    : seen);
    Fused fused = FusionRuns.archive(take, few.calibration());
    assertThat(SimulatedStudio.error(fused.frames().subList(36, 42)))
        .isLessThan(cameras == 2 ? 0.08 : CLOSE);
    assertThat(fused.figure("cam01", "rejected_share")).isCloseTo(6 / 90.0, within(0.02));
  }

  @Test
  void aLandmarkThatOneCameraSeesDoesNotJump() {
    int wrist = Landmark.LEFT_WRIST.ordinal();
    List<Observation> take = stage.film(4);
    for (Observation seen : take) {
      if (!seen.camera().equals("cam00") && seen.timestampUs() / 1_000_000 % 2 == 1) {
        Arrays.fill(seen.pixels(), 2 * wrist, 2 * wrist + 2, Float.NaN);
        seen.visibility()[wrist] = 0;
      }
    }
    List<Observation> fused = FusionRuns.archive(take, stage.calibration()).frames();
    Vector3d before = new Vector3d();
    for (Observation seen : fused) {
      Vector3d error =
          FusionRuns.point(seen, wrist)
              .sub(SimulatedPerformer.PERFORMER.at(seen.timestampUs() / 1e6)[wrist]);
      assertThat(error.length()).isLessThan(0.1);
      assertThat(error.distance(before)).isLessThan(0.06);
      before = error;
    }
    assertThat(fused.get(15).visibility()[wrist]).isGreaterThan(0.9f);
    assertThat(fused.get(45).visibility()[wrist]).isLessThanOrEqualTo(0.6f);
  }

  @Test
  void theLastCameraCarriesOnInTheStudio() {
    List<Observation> take =
        FusionRuns.cutOff(FusionRuns.cutOff(stage.film(4), "cam00", 2_000_000), "cam01", 2_000_000);
    List<Observation> fused = FusionRuns.archive(take, stage.calibration()).frames();
    assertThat(fused).hasSize(120);
    assertThat(SimulatedStudio.error(fused.subList(60, 120))).isLessThan(0.08);
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 4, 6})
  void namesAndCorrectsACameraThatIsBumpedInMidTake(int cameras) {
    SimulatedStudio some = new SimulatedStudio(cameras);
    List<Observation> take = new ArrayList<>(FusionRuns.cutOff(some.film(6), "cam01", 2_000_000));
    take.addAll(
        some.film(
            FusionRuns.shifted(some.camera(1), new Vector3d(0.15, 0, 0)),
            SimulatedPerformer.PERFORMER,
            30,
            2,
            6));
    Fused fused = FusionRuns.archive(take, some.calibration());
    assertThat(fused.bumped()).containsExactly("cam01");
    assertThat(fused.findings().warnings())
        .singleElement()
        .asString()
        .contains("cam01 has been bumped");
    assertThat(fused.figure("cam01", "reprojection_error_px")).isGreaterThan(20);
    assertThat(SimulatedStudio.error(fused.frames())).isLessThan(1.5 * CLOSE);
  }

  @Test
  void sixteenCamerasOutvoteFiveWrongOnes() {
    SimulatedStudio many = new SimulatedStudio(16);
    Fused fused = FusionRuns.archive(many.filmWithFaults(3), many.calibration());
    assertThat(SimulatedStudio.error(fused.frames())).isLessThan(CLOSE);
    assertThat(fused.bumped()).containsExactly("cam01", "cam04");
    assertThat(fused.figure("cam07", "rejected_share")).isGreaterThan(0.9);
    assertThat(fused.figure("cam10", "swapped_share")).isGreaterThan(0.9);
    assertThat(fused.figure("cam13", "rejected_share")).isGreaterThan(0.9);
    assertThat(fused.figure("cam02", "rejected_share")).isZero();
  }

  @Test
  void worldLandmarksAloneAreAveragedInTheFirstCamerasAxes() {
    List<Observation> take = stage.film(2).stream().map(FusionRuns::withoutPixels).toList();
    Fused fused = FusionRuns.archive(FusionRuns.cutOff(take, "cam00", 1_000_000), null);
    assertThat(fused.frames()).hasSize(60);
    assertThat(fused.findings().warnings()).anyMatch(text -> text.contains("image landmarks"));
    double sum = 0;
    for (Observation seen : fused.frames()) {
      Vector3d[] body = SimulatedPerformer.PERFORMER.at(seen.timestampUs() / 1e6);
      Vector3d own =
          stage
              .camera(0)
              .rotation()
              .transform(body[15].sub(LandmarkTree.middle(body, Landmark.LEFT_HIP)));
      sum += FusionRuns.point(seen, 15).distance(own.mul(1, -1, -1));
    }
    // One camera alone is off by 3.2 cm.
    assertThat(sum / 60).isLessThan(0.028);
  }

  @Test
  void damagedTakesGiveRisingTimesAndNoBrokenPoint() {
    Random random = new Random(1);
    for (int trial = 0; trial < 16; trial++) {
      double damage = random.nextDouble();
      List<Observation> take = new ArrayList<>();
      for (Observation seen : stage.film(0.05 + 1.5 * random.nextDouble())) {
        for (int i = 0; i < Landmark.COUNT; i++) {
          if (random.nextDouble() < damage) {
            float[] values = {Float.NaN, 0, 9e6f, 720 * random.nextFloat()};
            Arrays.fill(seen.pixels(), 2 * i, 2 * i + 2, values[trial % values.length]);
          }
        }
        if (random.nextDouble() > damage / 2) {
          take.add(
              Observations.retimed(seen, seen.timestampUs() + random.nextInt(30_000) - 40_000));
        }
      }
      Calibration calibration = trial / 4 % 2 == 0 ? stage.calibration() : null;
      for (List<Observation> fused :
          List.of(
              FusionRuns.archive(take, calibration).frames(), FusionRuns.live(take, calibration))) {
        assertThat(fused.stream().map(Observation::timestampUs).toList())
            .isNotEmpty()
            .isSorted()
            .doesNotHaveDuplicates();
        for (Observation seen : fused) {
          for (int i = 0; i < Landmark.COUNT; i++) {
            assertThat(seen.visibility()[i]).isBetween(0f, 1f);
            assertThat(FusionRuns.point(seen, i).isFinite()).isEqualTo(seen.hasPoint(i));
          }
        }
      }
    }
  }
}
