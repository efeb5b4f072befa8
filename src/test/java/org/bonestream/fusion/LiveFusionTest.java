package org.bonestream.fusion;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Observation;
import org.bonestream.common.state.StateIo;
import org.bonestream.fusion.camera.Calibration;
import org.joml.Vector3d;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LiveFusionTest {
  private static final double TOLERANCE_METERS = 0.02;
  private static final int NOSE = Landmark.NOSE.ordinal();
  private static final int LEFT_HIP = Landmark.LEFT_HIP.ordinal();

  private final SimulatedStudio studio = new SimulatedStudio(3);
  private final List<Observation> out = new ArrayList<>();
  private final LiveFusion fusion = new LiveFusion(FusionSettings.DEFAULTS, studio.calibration());

  private void feed(List<Observation> frames) {
    frames.forEach(observation -> fusion.accept(observation, out::add));
  }

  private long lastUs() {
    return out.get(out.size() - 1).timestampUs();
  }

  @Test
  void oneCameraPassesThroughAtOnceAndKeepsOnlyItsLastFrame() throws IOException {
    LiveFusion alone = new LiveFusion(FusionSettings.DEFAULTS, null);
    for (Observation observation : new SimulatedStudio(1).capture(2)) {
      alone.accept(observation, out::add);
      assertThat(out).last().isSameAs(observation);
      assertThat(alone.isWaiting()).isFalse();
    }
    assertThat(StateIo.save(alone).length).isLessThan(1200);
  }

  @Test
  void oneCameraOfACalibrationPassesThroughAfterOneWait() {
    List<Observation> take = new SimulatedStudio(1).capture(1);
    feed(take.subList(0, 3));
    assertThat(out).isEmpty();
    assertThat(fusion.isWaiting()).isTrue();
    feed(take.subList(3, 30));
    assertThat(out).isEqualTo(take);
  }

  @Test
  void aFusedFrameGoesOutWhenItsLastCameraArrives() {
    List<Observation> take = studio.capture(3);
    feed(take.subList(0, 3));
    assertThat(out).hasSize(1);
    for (int frame = 1; frame < 90; frame++) {
      feed(take.subList(3 * frame, 3 * frame + 2));
      assertThat(out).hasSize(frame);
      feed(take.subList(3 * frame + 2, 3 * frame + 3));
      assertThat(out).hasSize(frame + 1);
      assertThat(fusion.isWaiting()).isFalse();
    }
    assertThat(SimulatedStudio.error(out)).isLessThan(TOLERANCE_METERS);
  }

  @Test
  void waitsABoundedTimeForASilentCameraAndThenNoMore() {
    for (Observation observation : FusionRuns.cutOff(studio.capture(2), "cam00", 1_000_000)) {
      feed(List.of(observation));
      assertThat(out.isEmpty() ? 0 : observation.timestampUs() - lastUs())
          .isLessThan(250_000 + 34_000);
    }
    assertThat(out).hasSize(60);
    assertThat(SimulatedStudio.error(out)).isLessThan(TOLERANCE_METERS);
  }

  @Test
  void doesNotWaitForACameraThatHasEnded() {
    feed(FusionRuns.cutOff(studio.capture(1.1), "cam02", 1_000_000));
    assertThat(out).hasSize(30);
    fusion.cameraEnded("cam02", out::add);
    assertThat(out).hasSize(33);
  }

  @Test
  void usesACameraWhoseFramesArriveLate() {
    List<Observation> take = new ArrayList<>(FusionRuns.cutOff(studio.capture(3), "cam02", 0));
    take.sort(
        Comparator.comparing(
            observation ->
                observation.timestampUs() + (observation.camera().equals("cam01") ? 150_000 : 0)));
    feed(take);
    assertThat(out).hasSize(90).allMatch(observation -> observation.visibility()[NOSE] > 0.9);
  }

  @ParameterizedTest
  @ValueSource(ints = {-600, 100, 600})
  void learnsAClockOffset(int ms) {
    // The frames arrive in step, and only their timestamps are off.
    feed(FusionRuns.delayed(studio.capture(7), "cam01", 1000L * ms));
    assertThat(SimulatedStudio.error(out.subList(out.size() - 50, out.size())))
        .isLessThan(TOLERANCE_METERS);
  }

  @Test
  void correctsABumpedCamera() {
    List<Observation> take =
        new ArrayList<>(FusionRuns.cutOff(studio.capture(8), "cam01", 2_000_000));
    take.addAll(
        studio.capture(
            FusionRuns.shifted(studio.camera(1), new Vector3d(0.15, 0, 0)),
            SimulatedPerformer.DEFAULT,
            30,
            2,
            8));
    feed(FusionRuns.inOrder(take));
    assertThat(SimulatedStudio.error(out.subList(150, 240))).isLessThan(TOLERANCE_METERS);
  }

  @Test
  void improvesAsItLearnsTheCamerasAndNeverJumps() {
    List<Observation> fused = FusionRuns.live(studio.capture(10), null);
    assertThat(fused).hasSize(300);
    assertThat(fused.get(0).origin()).isEqualTo(Observation.Origin.HIPS);
    double late = SimulatedStudio.errorAtAnyOrigin(fused.subList(260, 300));
    assertThat(late).isLessThan(0.03);
    for (int i = 6; i < fused.size(); i++) {
      assertThat(
              FusionRuns.point(fused.get(i), LEFT_HIP)
                  .distance(FusionRuns.point(fused.get(i - 1), LEFT_HIP)))
          .isLessThan(0.08);
    }
  }

  @Test
  void anUncalibratedCameraMayJoinLater() {
    List<Observation> take =
        FusionRuns.mapCamera(
            studio.capture(9),
            "cam02",
            observation -> observation.timestampUs() < 5_000_000 ? null : observation);
    List<Observation> fused = FusionRuns.live(FusionRuns.cutOff(take, "cam01", 7_500_000), null);
    assertThat(fused.subList(240, 270))
        .allMatch(observation -> observation.visibility()[NOSE] > 0.9);
    assertThat(SimulatedStudio.errorAtAnyOrigin(fused.subList(240, 270))).isLessThan(0.05);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void restoresToTheSameBits(boolean calibrated) throws IOException {
    Calibration calibration =
        calibrated
            ? FusionRuns.shifted(studio.calibration(), "cam02", new Vector3d(0, 0.2, 0))
            : null;
    List<Observation> take =
        FusionRuns.inOrder(FusionRuns.delayed(studio.capture(5), "cam01", 90_000));
    LiveFusion restored = new LiveFusion(FusionSettings.DEFAULTS, calibration);
    for (int i = 0; i < take.size(); i++) {
      restored.accept(take.get(i), out::add);
      if (i > 15 && i % 7 != 0) {
        continue;
      }
      restored =
          StateIo.restore(
              new LiveFusion(FusionSettings.DEFAULTS, calibration), StateIo.save(restored));
    }
    restored.flush(out::add);
    assertThat(out.stream().map(Observation::points).toArray())
        .isEqualTo(FusionRuns.live(take, calibration).stream().map(Observation::points).toArray());
  }

  @Test
  void aFewWrongCamerasTakeNeitherTheCalibrationNorTheClockWithThem() {
    SimulatedStudio many = new SimulatedStudio(16);
    List<Observation> fused = FusionRuns.live(many.captureWithFaults(12), many.calibration());
    assertThat(SimulatedStudio.error(fused)).isLessThan(TOLERANCE_METERS);
  }

  @Test
  void stateDoesNotGrowWithTheTake() throws IOException {
    feed(studio.capture(24));
    assertThat(StateIo.save(fusion).length).isLessThan(450_000);
  }
}
