package org.bonestream.solve.body;

import static org.assertj.core.api.Assertions.*;
import static org.bonestream.skeleton.Bone.*;
import static org.bonestream.solve.SyntheticCamera.smoothStep;

import java.util.ArrayList;
import java.util.List;
import org.bonestream.capture.CaptureSettings;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Layout;
import org.bonestream.capture.Observation;
import org.bonestream.capture.Observation.Depth;
import org.bonestream.capture.Observation.Origin;
import org.bonestream.capture.normalize.OfflineNormalizer;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.LiveSolver;
import org.bonestream.solve.Smoothing;
import org.bonestream.solve.SolveSettings;
import org.bonestream.solve.SyntheticCamera;
import org.bonestream.solve.TruePose;
import org.bonestream.testing.InProcessConverter.Take;
import org.bonestream.testing.SampleFrames;
import org.joml.Vector3d;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Where the body is: level, travelling, jumping, and with its feet on the floor. */
class RootPlacementTest {
  private static final Bone[] FEET = {LEFT_FOOT, RIGHT_FOOT};

  private static SyntheticCamera walkToTheCamera() {
    return new SyntheticCamera(3.6, time -> TruePose.walking(time).moved(0, 0, -2.5)).noise(0.003);
  }

  @ParameterizedTest
  @CsvSource({"OFFLINE, 15", "LIVE, 15", "OFFLINE, -15", "OFFLINE, 0"})
  void aTiltedCameraIsLeveledAndABowStaysABow(Smoothing smoothing, double pitch) {
    SyntheticCamera camera =
        new SyntheticCamera(
                5,
                time -> {
                  double bow = 50 * (smoothStep(time, 2, 3) - smoothStep(time, 4, 5));
                  return TruePose.standing()
                      .rotateX(HIPS, bow)
                      .rotateX(LEFT_UPPER_LEG, -bow)
                      .rotateX(RIGHT_UPPER_LEG, -bow);
                })
            .pitch(pitch);
    assertThat(camera.worstError(camera.solve(smoothing), 20, 120, CHEST)).isLessThan(7.5);
  }

  @Test
  void imageLandmarksDeclaredAsWorldDrawAWarningAndStandUpright() {
    List<Frame> frames = new ArrayList<>();
    for (Frame frame : SampleFrames.take("p", 0, 30)) {
      float[] image = SyntheticCamera.rows(frame).get(1);
      frames.add(
          frame.with(new Frame.Landmarks(Layout.MEDIAPIPE33, image, Frame.ABSENT, 640, 480)));
    }
    Take take = SyntheticCamera.solve(frames, Smoothing.OFFLINE);
    assertThat(take.findings().warnings()).anyMatch(warning -> warning.contains("image"));
    assertThat(SyntheticCamera.joint(take, 15, HEAD).y).isGreaterThan(1.25);
  }

  @ParameterizedTest
  @EnumSource(names = {"OFFLINE", "LIVE"})
  void aWalkToTheCameraTravelsOnFeetThatNeitherSlideNorSink(Smoothing smoothing) {
    Take take = walkToTheCamera().solve(smoothing, "--fov", "60");
    assertThat(SyntheticCamera.joint(take, 108, HIPS).z)
        .isCloseTo(3.6 * TruePose.WALKING_SPEED_MPS, withinPercentage(10));
    assertFeetHold(take);
  }

  @ParameterizedTest
  @CsvSource({"OFFLINE, MEDIAPIPE33", "LIVE, MEDIAPIPE33", "OFFLINE, H36M17", "LIVE, H36M17"})
  void withoutImageLandmarksThePlantedFootGivesTheTravel(Smoothing smoothing, Layout layout) {
    Take take = walkToTheCamera().worldOnly(layout).solve(smoothing);
    assertThat(SyntheticCamera.joint(take, 108, HIPS).z)
        .isCloseTo(3.6 * TruePose.WALKING_SPEED_MPS, withinPercentage(20));
    assertFeetHold(take);
  }

  private static void assertFeetHold(Take take) {
    double ankleHeight = take.motion().skeleton().rest()[3 * LEFT_FOOT.ordinal() + 1];
    // The live solve takes a second to find that the source is exact.
    for (int i = 36; i < 105; i++) {
      for (int side = 0; side < 2; side++) {
        Vector3d ankle = SyntheticCamera.joint(take, i, FEET[side]);
        assertThat(ankle.y).isGreaterThan(ankleHeight - 0.012);
        if (TruePose.isPlanted(side, i / 30.0)) {
          Vector3d step = SyntheticCamera.joint(take, i + 1, FEET[side]).sub(ankle).mul(1, 0, 1);
          assertThat(step.length()).as("slide of foot %d at %d", side, i).isLessThan(0.002);
          assertThat(ankle.y).isLessThan(ankleHeight + 0.04);
          assertThat(take.poses().get(i).contacts() & (1 << side)).isNotZero();
        }
      }
    }
    assertThat(SyntheticCamera.fastestStep(take.poses(), LEFT_LOWER_LEG)).isLessThan(20);
  }

  @Test
  void aLiveTakeThatBecomesTriangulatedAdoptsTheRigsOrigin() {
    List<Observation> observations = new ArrayList<>();
    OfflineNormalizer.convert(
        new SyntheticCamera(1, time -> TruePose.standing()).frames(),
        CaptureSettings.DEFAULTS,
        observations::add,
        new Findings());
    LiveSolver<Observation> solver = new BodySolvers(SolveSettings.DEFAULTS).live();
    List<Pose> poses = new ArrayList<>();
    for (Observation observation : observations) {
      Observation fused =
          new Observation(
              observation.timestampUs(),
              "",
              observation.layout(),
              Origin.STUDIO,
              Depth.TRIANGULATED,
              observation.points(),
              observation.pixels(),
              observation.visibility(),
              0,
              0);
      solver.accept(poses.size() < 4 ? observation : fused, poses::add);
    }
    assertThat(poses)
        .allSatisfy(
            pose ->
                assertThat(pose.root()).containsExactly(new float[] {0, 1.03f, 0}, within(0.07f)));
  }

  @ParameterizedTest
  @EnumSource(names = {"OFFLINE", "LIVE"})
  void aFloorThatSeemsToSlopeIsNotAJump(Smoothing smoothing) {
    Take take =
        new SyntheticCamera(3, time -> TruePose.walking(time).moved(0, 0.2 * time, -2.5))
            .solve(smoothing);
    for (int i = 0; i <= 90; i++) {
      assertThat(
              Math.min(
                  SyntheticCamera.joint(take, i, LEFT_FOOT).y,
                  SyntheticCamera.joint(take, i, RIGHT_FOOT).y))
          .isLessThan(0.2);
    }
  }

  @ParameterizedTest
  @EnumSource
  void hipsSinkInASquatOfJointsInMillimeters(Smoothing smoothing) {
    List<Frame> frames =
        new SyntheticCamera(3, time -> TruePose.squatting(110 * smoothStep(time, 1, 2)))
            .noise(0.001)
            .worldOnly(Layout.H36M17)
            .frames();
    for (Frame frame : frames) {
      float[] world = SyntheticCamera.rows(frame).get(0);
      for (int i = 0; i < world.length; i++) {
        world[i] *= i % 4 < 3 ? 1000 : 1;
      }
    }
    Take take = SyntheticCamera.solve(frames, smoothing);
    double standing = take.motion().skeleton().rest()[1];
    assertThat(standing).isBetween(0.9, 1.1);
    assertThat(SyntheticCamera.joint(take, 20, HIPS).y).isCloseTo(standing, within(0.02));
    assertThat(SyntheticCamera.joint(take, 85, HIPS).y)
        .isCloseTo(TruePose.squatting(110).root.y * standing / 1.0284, within(0.05));
  }

  @ParameterizedTest
  @EnumSource(names = {"OFFLINE", "LIVE"})
  void aJumpLeavesTheFloor(Smoothing smoothing) {
    Take take =
        new SyntheticCamera(
                3,
                time ->
                    TruePose.standing().moved(0, Math.max(0, 4.9 * (time - 1.2) * (1.8 - time)), 0))
            .solve(smoothing);
    double standing = SyntheticCamera.joint(take, 20, HIPS).y;
    assertThat(SyntheticCamera.joint(take, 45, HIPS).y - standing).isCloseTo(0.44, within(0.05));
    assertThat(take.poses().get(45).contacts()).isZero();
    assertThat(SyntheticCamera.joint(take, 80, HIPS).y).isCloseTo(standing, within(0.02));
    assertThat(take.poses().get(80).contacts())
        .isEqualTo(Pose.LEFT_FOOT_DOWN | Pose.RIGHT_FOOT_DOWN);
  }

  @ParameterizedTest
  @EnumSource(names = {"OFFLINE", "LIVE"})
  void aSmallPerformerGetsTheirOwnBoneLengths(Smoothing smoothing) {
    List<Frame> frames = walkToTheCamera().worldOnly(Layout.MEDIAPIPE33).frames();
    for (Frame frame : frames) {
      float[] world = SyntheticCamera.rows(frame).get(0);
      for (int i = 4 * 23; i < world.length; i++) {
        world[i] *= i % 4 < 3 ? 0.7f : 1;
      }
    }
    Skeleton skeleton = SyntheticCamera.solve(frames, smoothing).motion().skeleton();
    assertThat(skeleton.offset(LEFT_FOOT.ordinal(), new Vector3d()).length())
        .isCloseTo(0.7 * 0.444, within(0.015));
    assertThat(skeleton.offset(LEFT_HAND.ordinal(), new Vector3d()).length())
        .isCloseTo(0.252, within(0.01));
  }
}
