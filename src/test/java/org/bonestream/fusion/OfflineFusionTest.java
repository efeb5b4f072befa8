package org.bonestream.fusion;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.FusionRuns.FusedTake;
import org.bonestream.fusion.camera.Calibration;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.Lens;
import org.joml.Vector3d;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OfflineFusionTest {
  /** The simulated detector's noise leaves about this error, in metres. */
  private static final double TOLERANCE_METERS = 0.015;

  private final SimulatedStudio studio = new SimulatedStudio(3);

  @Test
  void oneCameraPassesThrough() {
    List<Observation> take = new SimulatedStudio(1).capture(1);
    FusedTake fused = FusionRuns.offline(take, studio.calibration());
    assertThat(fused.frames()).isEqualTo(take);
    assertThat(fused.findings().warnings()).isEmpty();
  }

  @Test
  void camerasInStepGiveOneFrameForEach() {
    List<Observation> take = studio.capture(3);
    FusedTake fused = FusionRuns.offline(take, studio.calibration());
    assertThat(fused.frames().stream().map(Observation::timestampUs))
        .containsExactlyElementsOf(take.stream().map(Observation::timestampUs).distinct().toList());
    assertThat(SimulatedStudio.error(fused.frames())).isLessThan(TOLERANCE_METERS);
    assertThat(fused.findings().warnings()).isEmpty();
    assertThat(fused.figure("cam01", "reprojection_error_px")).isBetween(1.0, 3.0);
    assertThat(fused.figure("cam01", "offset_ms")).isZero();
    assertThat(fused.figure("cam01", "rejected_share")).isZero();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void lensDistortionIsRemoved(boolean fisheye) {
    double[] distortion =
        fisheye ? new double[] {0.1, -0.05} : new double[] {-0.34, 0.1, 0.002, 0.003};
    SimulatedStudio distorted =
        new SimulatedStudio(
            3, new Lens(1280, 720, 900, 905, 600, 380, distortion, fisheye, true, 0));
    SimulatedPerformer atTheEdge = new SimulatedPerformer(1.8, 0, 0, 0);
    FusedTake fused = FusionRuns.offline(distorted.capture(atTheEdge, 1), distorted.calibration());
    assertThat(SimulatedStudio.error(fused.frames().get(15), atTheEdge))
        .isLessThan(TOLERANCE_METERS);
  }

  @Test
  void linesUpRatesAndPhasesAtTheFastestRate() {
    List<Observation> take =
        new ArrayList<>(studio.capture(studio.camera(0), SimulatedPerformer.DEFAULT, 24, 0, 4));
    take.addAll(studio.capture(studio.camera(1), SimulatedPerformer.DEFAULT, 60, 0.007, 4));
    take.addAll(studio.capture(studio.camera(2), SimulatedPerformer.DEFAULT, 15, 0.02, 4));
    FusedTake fused = FusionRuns.offline(take, studio.calibration());
    assertThat(fused.frames().size()).isCloseTo(240, within(1));
    assertThat(SimulatedStudio.error(fused.frames())).isLessThan(TOLERANCE_METERS);
  }

  @Test
  void keepsTheFrameRateWhileCamerasJoinAndDropOut() {
    List<Observation> take =
        new ArrayList<>(studio.capture(studio.camera(0), SimulatedPerformer.DEFAULT, 30, 0, 2));
    take.addAll(studio.capture(studio.camera(0), SimulatedPerformer.DEFAULT, 30, 3, 4));
    take.addAll(studio.capture(studio.camera(1), SimulatedPerformer.DEFAULT, 30, 0.012, 5));
    take.addAll(studio.capture(studio.camera(2), SimulatedPerformer.DEFAULT, 30, 1.021, 5));
    List<Observation> fused = FusionRuns.offline(take, studio.calibration()).frames();
    for (int i = 0; i < fused.size(); i++) {
      assertThat(fused.get(i).timestampUs()).isCloseTo(Math.round(i * 1e6 / 30), within(100L));
    }
    assertThat(fused.size()).isCloseTo(150, within(1));
    assertThat(SimulatedStudio.error(fused)).isLessThan(TOLERANCE_METERS);
  }

  @ParameterizedTest
  @ValueSource(ints = {-700, 50, 100, 1500})
  void findsAndCorrectsAClockOffset(int ms) {
    FusedTake fused =
        FusionRuns.offline(
            FusionRuns.delayed(studio.capture(6), "cam00", 1000L * ms), studio.calibration());
    assertThat(fused.figure("cam00", "offset_ms")).isCloseTo(ms, within(12.0));
    assertThat(fused.figure("cam01", "offset_ms")).isZero();
    assertThat(fused.findings().warnings())
        .singleElement()
        .asString()
        .contains("cam00", ms > 0 ? "late" : "early");
    assertThat(SimulatedStudio.error(fused.frames())).isLessThan(TOLERANCE_METERS);
  }

  @Test
  void followsADriftingClock() {
    List<Observation> take =
        FusionRuns.mapCamera(
            studio.capture(50),
            "cam02",
            observation -> observation.retimed(observation.timestampUs() * 1003 / 1000));
    FusedTake fused = FusionRuns.offline(take, studio.calibration());
    assertThat(SimulatedStudio.error(fused.frames().subList(300, 1350)))
        .isLessThan(TOLERANCE_METERS);
    assertThat(fused.bumped()).isEmpty();
  }

  @Test
  void warnsWhenThePerformerIsTooStillToMeasureClockOffsets() {
    FusedTake fused =
        FusionRuns.offline(
            studio.capture(new SimulatedPerformer(0, 0, 0, 0), 5), studio.calibration());
    assertThat(fused.findings().warnings()).singleElement().asString().contains("too still");
    assertThat(fused.findings().cameras().get("cam01")).doesNotContainKey("offset_ms");
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void repairsOneCamerasLeftAndRight(int cameras) {
    SimulatedStudio sized = new SimulatedStudio(cameras);
    List<Observation> take =
        FusionRuns.mapCamera(
            sized.capture(3),
            "cam01",
            observation ->
                observation.timestampUs() / 1_000_000 == 1
                    ? SimulatedStudio.swapped(observation, LandmarkTree.ALL)
                    : observation);
    FusedTake fused = FusionRuns.offline(take, sized.calibration());
    assertThat(SimulatedStudio.error(fused.frames().subList(30, 60)))
        .isLessThan(1.5 * TOLERANCE_METERS);
    assertThat(fused.figure("cam01", "swapped_share")).isCloseTo(1 / 3.0, within(0.05));
    assertThat(fused.figure("cam00", "swapped_share")).isLessThan(0.05);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 5})
  void leavesOutACameraThatJumpsToSomebodyElse(int cameras) {
    SimulatedStudio sized = new SimulatedStudio(cameras);
    SimulatedPerformer other = new SimulatedPerformer(1.5, 1.5, 1, 1);
    List<Observation> take =
        FusionRuns.mapCamera(
            sized.capture(3),
            "cam01",
            observation ->
                observation.timestampUs() / 200_000 == 6
                    ? sized.observe(sized.camera(1), other.at(1), observation.timestampUs())
                    : observation);
    FusedTake fused = FusionRuns.offline(take, sized.calibration());
    assertThat(SimulatedStudio.error(fused.frames().subList(36, 42)))
        .isLessThan(cameras == 2 ? 0.08 : TOLERANCE_METERS);
    assertThat(fused.figure("cam01", "rejected_share")).isCloseTo(6 / 90.0, within(0.02));
  }

  @Test
  void aLandmarkThatOneCameraSeesDoesNotJump() {
    int wrist = Landmark.LEFT_WRIST.ordinal();
    List<Observation> take = studio.capture(4);
    for (Observation observation : take) {
      if (!observation.camera().equals("cam00") && observation.timestampUs() / 1_000_000 % 2 == 1) {
        Arrays.fill(observation.pixels(), 2 * wrist, 2 * wrist + 2, Float.NaN);
        observation.visibility()[wrist] = 0;
      }
    }
    List<Observation> fused = FusionRuns.offline(take, studio.calibration()).frames();
    Vector3d before = new Vector3d();
    for (Observation observation : fused) {
      Vector3d error =
          FusionRuns.point(observation, wrist)
              .sub(SimulatedPerformer.DEFAULT.at(observation.timestampUs() / 1e6)[wrist]);
      assertThat(error.length()).isLessThan(0.1);
      assertThat(error.distance(before)).isLessThan(0.06);
      before = error;
    }
    assertThat(fused.get(15).visibility()[wrist]).isGreaterThan(0.9f);
    assertThat(fused.get(45).visibility()[wrist]).isLessThanOrEqualTo(0.6f);
  }

  @Test
  void theLastCameraLeftStillGivesWorldPositions() {
    List<Observation> take =
        FusionRuns.cutOff(
            FusionRuns.cutOff(studio.capture(4), "cam00", 2_000_000), "cam01", 2_000_000);
    List<Observation> fused = FusionRuns.offline(take, studio.calibration()).frames();
    assertThat(fused).hasSize(120);
    assertThat(SimulatedStudio.error(fused.subList(60, 120))).isLessThan(0.08);
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 4, 6})
  void namesAndCorrectsACameraThatIsBumpedInMidTake(int cameras) {
    SimulatedStudio sized = new SimulatedStudio(cameras);
    List<Observation> take =
        new ArrayList<>(FusionRuns.cutOff(sized.capture(6), "cam01", 2_000_000));
    take.addAll(
        sized.capture(
            FusionRuns.shifted(sized.camera(1), new Vector3d(0.15, 0, 0)),
            SimulatedPerformer.DEFAULT,
            30,
            2,
            6));
    FusedTake fused = FusionRuns.offline(take, sized.calibration());
    assertThat(fused.bumped()).containsExactly("cam01");
    assertThat(fused.findings().warnings())
        .singleElement()
        .asString()
        .contains("cam01 has been bumped");
    assertThat(fused.figure("cam01", "reprojection_error_px")).isGreaterThan(20);
    assertThat(SimulatedStudio.error(fused.frames())).isLessThan(1.5 * TOLERANCE_METERS);
  }

  @Test
  void sixteenCamerasOutvoteFiveWrongOnes() {
    SimulatedStudio many = new SimulatedStudio(16);
    FusedTake fused = FusionRuns.offline(many.captureWithFaults(3), many.calibration());
    assertThat(SimulatedStudio.error(fused.frames())).isLessThan(TOLERANCE_METERS);
    assertThat(fused.bumped()).containsExactly("cam01", "cam04");
    assertThat(fused.figure("cam07", "rejected_share")).isGreaterThan(0.9);
    assertThat(fused.figure("cam10", "swapped_share")).isGreaterThan(0.9);
    assertThat(fused.figure("cam13", "rejected_share")).isGreaterThan(0.9);
    assertThat(fused.figure("cam02", "rejected_share")).isZero();
  }

  @Test
  void worldLandmarksAloneAreAveragedInTheFirstCamerasAxes() {
    List<Observation> take = studio.capture(2).stream().map(FusionRuns::withoutPixels).toList();
    FusedTake fused = FusionRuns.offline(FusionRuns.cutOff(take, "cam00", 1_000_000), null);
    assertThat(fused.frames()).hasSize(60);
    assertThat(fused.findings().warnings()).anyMatch(text -> text.contains("image landmarks"));
    int wrist = Landmark.LEFT_WRIST.ordinal();
    double sum = 0;
    for (Observation observation : fused.frames()) {
      Vector3d[] body = SimulatedPerformer.DEFAULT.at(observation.timestampUs() / 1e6);
      Vector3d inCamera =
          studio
              .camera(0)
              .rotation()
              .transform(body[wrist].sub(LandmarkTree.midpoint(body, Landmark.LEFT_HIP)));
      sum += FusionRuns.point(observation, wrist).distance(inCamera.mul(1, -1, -1));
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
      for (Observation observation : studio.capture(0.05 + 1.5 * random.nextDouble())) {
        for (int i = 0; i < Landmark.COUNT; i++) {
          if (random.nextDouble() < damage) {
            float[] values = {Float.NaN, 0, 9e6f, 720 * random.nextFloat()};
            Arrays.fill(observation.pixels(), 2 * i, 2 * i + 2, values[trial % values.length]);
          }
        }
        if (random.nextDouble() > damage / 2) {
          take.add(
              observation.retimed(observation.timestampUs() + random.nextInt(30_000) - 40_000));
        }
      }
      Calibration calibration = trial / 4 % 2 == 0 ? studio.calibration() : null;
      for (List<Observation> fused :
          List.of(
              FusionRuns.offline(take, calibration).frames(), FusionRuns.live(take, calibration))) {
        assertThat(fused.stream().map(Observation::timestampUs).toList())
            .isNotEmpty()
            .isSorted()
            .doesNotHaveDuplicates();
        for (Observation observation : fused) {
          for (int i = 0; i < Landmark.COUNT; i++) {
            assertThat(observation.visibility()[i]).isBetween(0f, 1f);
            assertThat(FusionRuns.point(observation, i).isFinite())
                .isEqualTo(observation.hasPoint(i));
          }
        }
      }
    }
  }
}
