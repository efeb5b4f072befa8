package org.bonestream.solve.body;

import static org.assertj.core.api.Assertions.*;
import static org.bonestream.skeleton.Bone.*;
import static org.bonestream.solve.SyntheticCamera.smoothStep;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout;
import org.bonestream.capture.Observation;
import org.bonestream.capture.Observation.Depth;
import org.bonestream.capture.Observation.Origin;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.solve.Smoothing;
import org.bonestream.solve.SolveSettings;
import org.bonestream.solve.SyntheticCamera;
import org.bonestream.solve.TruePose;
import org.bonestream.testing.InProcessConverter;
import org.bonestream.testing.InProcessConverter.Take;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Exact landmarks give back the pose that made them, however unlikely the prior finds it. */
class BoneRotationsTest {
  private static final Bone[] BONES = Bone.values();

  private static Pose solveSingleFrame(TruePose body) {
    float[] points = new float[3 * Landmark.COUNT];
    float[] pixels = new float[2 * Landmark.COUNT];
    float[] visibility = new float[Landmark.COUNT];
    Arrays.fill(pixels, Float.NaN);
    Arrays.fill(visibility, 1);
    Vector3d[] landmarks = body.landmarks();
    for (int i = 0; i < points.length; i++) {
      points[i] = (float) landmarks[i / 3].get(i % 3);
    }
    Observation observation =
        new Observation(
            0,
            "",
            Layout.MEDIAPIPE33,
            Origin.STUDIO,
            Depth.DETECTED,
            points,
            pixels,
            visibility,
            0,
            0);
    List<Pose> poses = new ArrayList<>();
    new BodySolvers(new SolveSettings(Smoothing.OFF, 1, 60, 0, 0))
        .live()
        .accept(observation, poses::add);
    return poses.get(0);
  }

  @ParameterizedTest
  @EnumSource
  void theTPoseIsEveryBoneAtRestOnTheFloor(Smoothing smoothing) {
    SyntheticCamera camera = new SyntheticCamera(1, time -> TruePose.tPose());
    Take take = camera.solve(smoothing);
    assertThat(camera.worstError(take, 0, 31, BONES)).isLessThan(2);
    assertThat(SyntheticCamera.joint(take, 30, HIPS).distance(0, 1.0284, 0)).isLessThan(0.02);
  }

  @Test
  void aRandomPoseComesBackFromItsLandmarks() {
    Random random = new Random(7);
    for (int trial = 0; trial < 200; trial++) {
      TruePose body = TruePose.tPose();
      double twist = random.nextDouble(-20, 20);
      double gaze = random.nextDouble(-50, 50);
      body.rotateY(SPINE, twist)
          .rotateY(CHEST, twist)
          .rotateY(NECK, 0.4 * gaze)
          .rotateY(HEAD, 0.6 * gaze);
      for (Bone bone :
          List.of(HIPS, LEFT_UPPER_ARM, RIGHT_UPPER_ARM, LEFT_UPPER_LEG, RIGHT_UPPER_LEG)) {
        double maxDegrees = bone == HIPS ? 180 : bone.parent() == 0 ? 35 : 80;
        body.rotateX(bone, random.nextDouble(-maxDegrees, maxDegrees))
            .rotateY(bone, random.nextDouble(-maxDegrees, maxDegrees))
            .rotateZ(bone, random.nextDouble(-maxDegrees, maxDegrees));
      }
      for (Bone bone : List.of(LEFT_HAND, RIGHT_HAND, LEFT_FOOT, RIGHT_FOOT)) {
        body.rotateX(bone, random.nextDouble(-35, 35))
            .rotateY(bone, random.nextDouble(-25, 25))
            .rotateZ(bone, random.nextDouble(-25, 25));
      }
      body.elbow(0, random.nextDouble(30, 145)).elbow(1, random.nextDouble(30, 145));
      body.rotateX(LEFT_LOWER_LEG, random.nextDouble(30, 145))
          .rotateX(RIGHT_LOWER_LEG, random.nextDouble(30, 145));
      Pose solved = solveSingleFrame(body);
      for (Bone bone : BONES) {
        assertThat(SyntheticCamera.degrees(solved, body.pose(), bone))
            .as("%s in trial %d", bone, trial)
            .isLessThan(0.5);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void aDoubleTurnPlaysAsOneWithNoChangeOfSign(Smoothing smoothing) {
    SyntheticCamera camera =
        new SyntheticCamera(
            5, time -> TruePose.standing().rotateY(HIPS, 720 * smoothStep(time, 0.5, 4.5)));
    Take take = camera.solve(smoothing);
    assertThat(camera.worstError(take, 0, 151, HIPS, CHEST, HEAD, LEFT_UPPER_ARM)).isLessThan(12);
    double totalYaw = 0;
    for (int i = 1; i < take.poses().size(); i++) {
      for (int bone = 0; bone < COUNT; bone++) {
        Quaterniond before = take.poses().get(i - 1).rotation(bone, new Quaterniond());
        Quaterniond now = take.poses().get(i).rotation(bone, new Quaterniond());
        assertThat(now.dot(before)).isPositive();
        totalYaw += bone == 0 ? Math.toDegrees(2 * Math.asin(now.mul(before.conjugate()).y)) : 0;
      }
    }
    assertThat(totalYaw).isCloseTo(720, within(3.0));
  }

  @Test
  void aHeadingThroughAHalfTurnGivesContinuousBvhChannels(@TempDir Path out) throws IOException {
    Take take =
        new SyntheticCamera(1, time -> TruePose.standing().rotateY(HIPS, 170 + 20 * time))
            .solve(Smoothing.OFFLINE);
    InProcessConverter.write(take, InProcessConverter.settings("--format", "bvh"), out);
    List<String> lines = Files.readAllLines(out.resolve("p/take.bvh"));
    for (int i = lines.size() - 30; i < lines.size(); i++) {
      assertThat(numbers(lines.get(i))).containsExactly(numbers(lines.get(i - 1)), within(8.0));
    }
  }

  private static double[] numbers(String line) {
    return Arrays.stream(line.strip().split(" +")).mapToDouble(Double::parseDouble).toArray();
  }

  @ParameterizedTest
  @EnumSource
  void limbsPassThroughStraightWithoutRollingOrBendingBackwards(Smoothing smoothing) {
    SyntheticCamera camera =
        new SyntheticCamera(
                3,
                time -> {
                  double bend = 13.5 + 16.5 * Math.cos(2 * Math.PI * time / 3);
                  return TruePose.tPose().elbow(0, bend).leg(0, 40, bend);
                })
            .noise(0.005);
    Take take = camera.solve(smoothing);
    assertThat(camera.worstError(take, 10, 91, LEFT_UPPER_ARM, LEFT_UPPER_LEG)).isLessThan(30);
    for (Pose pose : take.poses()) {
      Quaterniond knee = pose.rotation(LEFT_LOWER_LEG.ordinal(), new Quaterniond());
      Quaterniond elbow = pose.rotation(LEFT_LOWER_ARM.ordinal(), new Quaterniond());
      assertThat(Math.min(knee.x * knee.w, -elbow.y * elbow.w)).isGreaterThan(-1e-5);
      assertThat(new double[] {knee.y, knee.z, elbow.x, elbow.z})
          .containsExactly(new double[4], within(1e-5));
    }
  }

  private static SyntheticCamera palmTurningUp() {
    return new SyntheticCamera(
        3, time -> TruePose.tPose().rotateX(LEFT_HAND, -180 * smoothStep(time, 0.5, 2)));
  }

  @ParameterizedTest
  @EnumSource(names = {"OFFLINE", "LIVE"})
  void aPalmThatTurnsUpTwistsTheHand(Smoothing smoothing) {
    assertThat(palmTurningUp().worstError(palmTurningUp().solve(smoothing), 80, 91, LEFT_HAND))
        .isLessThan(5);
  }

  @Test
  void aShareOfTheTwistGoesIntoTheForearmAndMovesNothing() {
    Take plain = palmTurningUp().solve(Smoothing.OFFLINE);
    Take shared = palmTurningUp().solve(Smoothing.OFFLINE, "--set", "solve.twist_share=0.5");
    Pose last = plain.poses().get(90);
    double twist =
        SyntheticCamera.degrees(
            last.rotation(LEFT_HAND.ordinal(), new Quaterniond()), new Quaterniond());
    assertThat(SyntheticCamera.degrees(last, shared.poses().get(90), LEFT_LOWER_ARM))
        .isCloseTo(twist / 2, within(10.0));
    assertThat(SyntheticCamera.degrees(last, shared.poses().get(90), LEFT_HAND)).isLessThan(0.1);
    assertThat(
            SyntheticCamera.joint(plain, 90, LEFT_HAND)
                .distance(SyntheticCamera.joint(shared, 90, LEFT_HAND)))
        .isLessThan(1e-5);
    assertThat(SyntheticCamera.fastestStep(shared.poses(), LEFT_LOWER_ARM)).isLessThan(10);
  }

  @Test
  void jointsAloneGiveANeutralHandThatIsMarkedUnseen() {
    Pose last =
        palmTurningUp()
            .noise(0.001)
            .worldOnly(Layout.H36M17)
            .solve(Smoothing.OFFLINE)
            .poses()
            .get(90);
    assertThat(
            SyntheticCamera.degrees(
                last.rotation(LEFT_HAND.ordinal(), new Quaterniond()), new Quaterniond()))
        .isLessThan(1);
    assertThat(last.confidence()[LEFT_HAND.ordinal()]).isLessThan(Pose.MIN_MEASURED_CONFIDENCE);
    assertThat(last.confidence()[LEFT_LOWER_ARM.ordinal()])
        .isGreaterThan(Pose.MIN_MEASURED_CONFIDENCE);
  }

  @Test
  void aMirroredImageNeedsTheMirrorSetting() {
    List<Frame> frames =
        new SyntheticCamera(1, time -> TruePose.standing().rotateZ(LEFT_UPPER_ARM, 150)).frames();
    for (Frame frame : frames) {
      SyntheticCamera.swapSides(frame, Landmark.NOSE);
      for (int at = 0; at < 4 * 33; at += 4) {
        SyntheticCamera.rows(frame).get(0)[at] *= -1;
        SyntheticCamera.rows(frame).get(1)[at] = 1 - SyntheticCamera.rows(frame).get(1)[at];
      }
    }
    assertThat(
            SyntheticCamera.joint(SyntheticCamera.solve(frames, Smoothing.OFFLINE), 15, RIGHT_HAND)
                .y)
        .isGreaterThan(1.8);
    assertThat(
            SyntheticCamera.joint(
                    SyntheticCamera.solve(frames, Smoothing.OFFLINE, "--mirror"), 15, LEFT_HAND)
                .y)
        .isGreaterThan(1.8);
  }

  @Test
  void aHeadCannotTurnRightRound() {
    Pose solved = solveSingleFrame(TruePose.standing().rotateX(HEAD, -170));
    assertThat(
            SyntheticCamera.degrees(
                solved.rotation(HEAD.ordinal(), new Quaterniond()), new Quaterniond()))
        .isBetween(30.0, 70.1);
  }
}
