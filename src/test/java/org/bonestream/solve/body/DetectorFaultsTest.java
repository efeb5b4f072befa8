package org.bonestream.solve.body;

import static org.assertj.core.api.Assertions.*;
import static org.bonestream.skeleton.Bone.*;
import static org.bonestream.solve.SyntheticCamera.smoothStep;

import java.util.Arrays;
import java.util.List;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.solve.Smoothing;
import org.bonestream.solve.SyntheticCamera;
import org.bonestream.solve.TruePose;
import org.bonestream.testing.InProcessConverter.Take;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What detectors get wrong: sides, spikes, gaps, hidden legs and the wrong person. */
class DetectorFaultsTest {
  private static final int[] LEFT_WRIST = {15, 17, 19, 21};

  private static SyntheticCamera walkingAway() {
    return new SyntheticCamera(
            3,
            time -> {
              TruePose body = TruePose.walking(time).rotateY(HIPS, 180);
              return body.moved(0, 0, -2 * body.root.z);
            })
        .noise(0.003);
  }

  private static double worstDifference(Take a, Take b, int from, Bone... bones) {
    double worst = 0;
    for (int i = from; i < a.poses().size(); i++) {
      for (Bone bone : bones) {
        worst = Math.max(worst, SyntheticCamera.degrees(a.poses().get(i), b.poses().get(i), bone));
      }
    }
    return worst;
  }

  @ParameterizedTest
  @CsvSource({
    "OFFLINE, NOSE, 0",
    "OFFLINE, NOSE, 1",
    "LIVE, NOSE, 1",
    "OFFLINE, LEFT_HIP, 0",
    "LIVE, LEFT_HIP, 1",
    "OFFLINE, LEFT_KNEE, 0",
    "LIVE, LEFT_KNEE, 1"
  })
  void sidesThatSwapOnAlternateFramesAreRepaired(Smoothing smoothing, Landmark from, int first) {
    List<Frame> frames = walkingAway().frames();
    for (int i = first; i < frames.size(); i += 2) {
      SyntheticCamera.swapSides(frames.get(i), from);
    }
    Take clean = walkingAway().solve(smoothing);
    assertThat(
            worstDifference(
                SyntheticCamera.solve(frames, smoothing), clean, 0, HIPS, CHEST, LEFT_UPPER_LEG))
        .isLessThan(3);
  }

  @ParameterizedTest
  @EnumSource(names = {"OFFLINE", "LIVE"})
  void swappedSidesAreRepairedWithoutDepth(Smoothing smoothing) {
    List<Frame> frames = walkingAway().frames();
    for (int i = 1; i < frames.size(); i += 2) {
      SyntheticCamera.swapSides(frames.get(i), Landmark.NOSE);
    }
    Take swapped =
        SyntheticCamera.solve(SyntheticCamera.keypoints2d(frames, Layout.COCO17), smoothing);
    Take clean =
        SyntheticCamera.solve(
            SyntheticCamera.keypoints2d(walkingAway().frames(), Layout.COCO17), smoothing);

    assertThat(worstDifference(swapped, clean, 0, HIPS, CHEST, LEFT_UPPER_LEG)).isLessThan(3);
  }

  @ParameterizedTest
  @CsvSource({"OFFLINE, 15", "OFFLINE, 30", "LIVE, 15", "LIVE, 30"})
  void aRealHalfTurnInFourTenthsOfASecondPasses(Smoothing smoothing, int fps) {
    SyntheticCamera camera =
        new SyntheticCamera(
                2, time -> TruePose.standing().rotateY(HIPS, 180 * smoothStep(time, 1, 1.4)))
            .fps(fps);
    Take take = camera.solve(smoothing);
    assertThat(camera.worstError(take, 0, 2 * fps, HIPS)).isLessThan(45);
    assertThat(camera.worstError(take, 5 * fps / 3, 2 * fps, HIPS)).isLessThan(8);
  }

  @ParameterizedTest
  @EnumSource(names = {"OFFLINE", "LIVE"})
  void aSpikeOfOneFrameIsIgnored(Smoothing smoothing) {
    SyntheticCamera camera =
        new SyntheticCamera(
            2,
            time ->
                Math.abs(time - 1) < 0.01
                    ? TruePose.standing().elbow(0, 120)
                    : TruePose.standing());
    Take still = new SyntheticCamera(2, time -> TruePose.standing()).solve(smoothing);
    assertThat(worstDifference(camera.solve(smoothing), still, 0, LEFT_LOWER_ARM)).isLessThan(8);
  }

  @ParameterizedTest
  @EnumSource(names = {"OFFLINE", "LIVE"})
  void aShortGapIsBridged(Smoothing smoothing) {
    SyntheticCamera camera =
        new SyntheticCamera(2, time -> TruePose.tPose().elbow(0, 80 + 20 * time));
    List<Frame> frames = camera.frames();
    frames.subList(30, 40).forEach(frame -> SyntheticCamera.blank(frame, LEFT_WRIST));
    assertThat(camera.worstError(SyntheticCamera.solve(frames, smoothing), 25, 45, LEFT_LOWER_ARM))
        .isLessThan(10);
  }

  @ParameterizedTest
  @EnumSource
  void aLostWristEasesAwayWithALowConfidence(Smoothing smoothing) {
    List<Frame> frames = new SyntheticCamera(4, time -> TruePose.standing().elbow(0, 130)).frames();
    frames.subList(30, 90).forEach(frame -> SyntheticCamera.blank(frame, LEFT_WRIST));
    List<Pose> poses = SyntheticCamera.solve(frames, smoothing).poses();
    for (int i = 0; i < poses.size(); i++) {
      float[] confidence = poses.get(i).confidence();
      assertThat(confidence[LEFT_LOWER_ARM.ordinal()] < Pose.MIN_MEASURED_CONFIDENCE)
          .isEqualTo(i >= 30 && i < 90);
      assertThat(confidence[LEFT_UPPER_ARM.ordinal()]).isGreaterThan(Pose.MIN_MEASURED_CONFIDENCE);
    }
    assertThat(SyntheticCamera.degrees(poses.get(20), poses.get(78), LEFT_LOWER_ARM))
        .isGreaterThan(30);
    assertThat(SyntheticCamera.fastestStep(poses.subList(25, 80), LEFT_LOWER_ARM)).isLessThan(14);
    assertThat(SyntheticCamera.degrees(poses.get(20), poses.get(115), LEFT_LOWER_ARM))
        .isLessThan(3);
  }

  @ParameterizedTest
  @EnumSource(names = {"OFFLINE", "LIVE"})
  void aToeThatIsNeverSeenSpoilsNothingElse(Smoothing smoothing) {
    List<Frame> frames = walkingAway().frames();
    for (Frame frame : frames) {
      SyntheticCamera.rows(frame).forEach(rows -> Arrays.fill(rows, 4 * 31, 4 * 32, Float.NaN));
    }
    Take take = SyntheticCamera.solve(frames, smoothing);
    assertThat(worstDifference(take, walkingAway().solve(smoothing), 10, CHEST, LEFT_LOWER_LEG))
        .isLessThan(12);
    assertThat(walkingAway().worstError(take, 10, 90, LEFT_FOOT)).isLessThan(45);
    assertThat(take.poses().get(45).confidence()[LEFT_FOOT.ordinal()])
        .isLessThan(Pose.MIN_MEASURED_CONFIDENCE);
  }

  @ParameterizedTest
  @CsvSource({"OFFLINE, 23", "LIVE, 23", "OFFLINE, 25", "LIVE, 25"})
  void atADeskTheLegsRestAndTheArmsMove(Smoothing smoothing, int firstHidden) {
    SyntheticCamera camera =
        new SyntheticCamera(
            3,
            time ->
                TruePose.standing()
                    .rotateZ(LEFT_UPPER_ARM, 40 * time)
                    .elbow(0, 70)
                    .leg(0, 90, 90)
                    .leg(1, 90, 90));
    List<Frame> frames = camera.frames();
    for (Frame frame : frames) {
      for (int i = firstHidden; i < 33; i++) {
        SyntheticCamera.rows(frame).get(0)[4 * i + 3] = 0.01f;
        SyntheticCamera.rows(frame).get(1)[4 * i + 3] = 0.01f;
      }
    }
    Take take = SyntheticCamera.solve(frames, smoothing);
    assertThat(camera.worstError(take, 10, 91, LEFT_UPPER_ARM, LEFT_LOWER_ARM)).isLessThan(10);
    // With the hips hidden too, the lean of the chest is a guess.
    assertThat(camera.worstError(take, 10, 91, CHEST)).isLessThan(firstHidden > 24 ? 10 : 18);
    for (Pose pose : take.poses()) {
      for (Bone bone : List.of(LEFT_UPPER_LEG, LEFT_LOWER_LEG, RIGHT_FOOT)) {
        assertThat(SyntheticCamera.degrees(pose, TruePose.tPose().pose(), bone)).isLessThan(8);
        assertThat(pose.confidence()[bone.ordinal()]).isLessThan(Pose.MIN_MEASURED_CONFIDENCE);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"OFFLINE, 5, 0", "LIVE, 5, 0", "OFFLINE, 45, 2", "LIVE, 45, 2"})
  void nothingIsSmoothedAcrossAJumpToAnotherPerson(Smoothing smoothing, int frames, double finalX) {
    SyntheticCamera camera =
        new SyntheticCamera(
            2,
            time ->
                time > 0.99 && time < 0.99 + frames / 30.0
                    ? TruePose.tPose().moved(1, 0, 0)
                    : TruePose.standing().moved(-1, 0, 0));
    Take take = camera.solve(smoothing);
    for (int i = 0; i <= 60; i++) {
      double x = SyntheticCamera.joint(take, i, HIPS).x;
      assertThat(Math.min(Math.abs(x), Math.abs(x - 2))).as("frame %d", i).isLessThan(0.08);
      Pose expected = (x > 1 ? TruePose.tPose() : TruePose.standing()).pose();
      assertThat(SyntheticCamera.degrees(take.poses().get(i), expected, LEFT_UPPER_ARM))
          .isLessThan(15);
    }
    assertThat(SyntheticCamera.joint(take, 60, HIPS).x).isCloseTo(finalX, within(0.08));
  }

  @Test
  void anOfflineTakeThatStartsEmptyHoldsItsFirstPose() {
    List<Frame> frames =
        new SyntheticCamera(2, time -> TruePose.tPose().rotateY(HIPS, 70).moved(1, 0, 0)).frames();
    for (int i = 0; i < 20; i++) {
      frames.set(i, frames.get(i).with(Frame.Landmarks.nobody(Layout.MEDIAPIPE33)));
    }
    List<Pose> poses = SyntheticCamera.solve(frames, Smoothing.OFFLINE).poses();
    assertThat(SyntheticCamera.fastestStep(poses, LEFT_UPPER_ARM)).isLessThan(1);
    assertThat(poses.get(19).confidence()).containsOnly(0);
  }
}
