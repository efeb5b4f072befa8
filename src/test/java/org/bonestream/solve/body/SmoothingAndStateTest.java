package org.bonestream.solve.body;

import static org.assertj.core.api.Assertions.*;
import static org.bonestream.skeleton.Bone.*;
import static org.bonestream.solve.SyntheticCamera.smoothStep;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.bonestream.capture.CaptureSettings;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Observation;
import org.bonestream.capture.Observation.Depth;
import org.bonestream.capture.Observation.Origin;
import org.bonestream.capture.normalize.OfflineNormalizer;
import org.bonestream.common.state.StateIo;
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

/** Smoothing, and what the solvers promise about time, state and bad numbers. */
class SmoothingAndStateTest {
  private static TruePose punching(double time) {
    return TruePose.tPose()
        .elbow(0, 130 - 100 * (smoothStep(time, 2, 2.2) - smoothStep(time, 2.3, 2.6)));
  }

  private static List<Observation> boxing() {
    List<Observation> observations = new ArrayList<>();
    OfflineNormalizer.convert(
        SampleFrames.take("p", 0, 120),
        CaptureSettings.DEFAULTS,
        observations::add,
        new Findings());
    return observations;
  }

  /** The forearm's mean rotation between frames while the true pose is still, in degrees. */
  private static double jitter(Take take) {
    List<Pose> poses = take.poses();
    return IntStream.range(20, 50)
        .mapToDouble(i -> SyntheticCamera.degrees(poses.get(i), poses.get(i + 1), LEFT_LOWER_ARM))
        .average()
        .orElseThrow();
  }

  private static double furthestReach(Take take) {
    return take.poses().stream()
        .mapToDouble(pose -> SyntheticCamera.degrees(pose, take.poses().get(45), LEFT_LOWER_ARM))
        .max()
        .orElseThrow();
  }

  @ParameterizedTest
  @CsvSource({"OFFLINE, 0.2", "LIVE, 0.5"})
  void aStillPoseHardlyJittersAndAPunchKeepsItsReach(Smoothing smoothing, double jitterFraction) {
    SyntheticCamera camera = new SyntheticCamera(3, SmoothingAndStateTest::punching).noise(0.01);
    Take take = camera.solve(smoothing);
    assertThat(jitter(take)).isLessThan(jitterFraction * jitter(camera.solve(Smoothing.OFF)));
    assertThat(furthestReach(take)).isCloseTo(100, within(15.0));
  }

  @ParameterizedTest
  @EnumSource(names = {"OFFLINE", "LIVE"})
  void moreStrengthGivesLessJitter(Smoothing smoothing) {
    SyntheticCamera camera = new SyntheticCamera(2, SmoothingAndStateTest::punching).noise(0.01);
    double usual = jitter(camera.solve(smoothing));
    assertThat(jitter(camera.solve(smoothing, "--strength", "3"))).isLessThan(0.7 * usual);
    assertThat(jitter(camera.solve(smoothing, "--strength", "0.3"))).isGreaterThan(1.4 * usual);
  }

  @ParameterizedTest
  @EnumSource(names = {"OFFLINE", "LIVE"})
  void slowAndFastCamerasGiveTheSameMotion(Smoothing smoothing) {
    Take slow = new SyntheticCamera(3, TruePose::walking).fps(15).solve(smoothing);
    Take fast = new SyntheticCamera(3, TruePose::walking).fps(120).solve(smoothing);
    double sum = 0;
    for (int i = 0; i < 45; i++) {
      sum += SyntheticCamera.degrees(slow.poses().get(i), fast.poses().get(8 * i), LEFT_LOWER_LEG);
      assertThat(
              SyntheticCamera.joint(slow, i, HIPS)
                  .distance(SyntheticCamera.joint(fast, 8 * i, HIPS)))
          .isLessThan(0.12);
    }
    assertThat(sum / 45).isLessThan(3);
  }

  @Test
  void aLongTakeHasNoSeams() {
    SyntheticCamera camera =
        new SyntheticCamera(90, time -> TruePose.squatting(40 + 30 * Math.sin(time))).fps(15);
    Take take = camera.solve(Smoothing.OFFLINE);
    assertThat(take.poses()).hasSize(1351);
    assertThat(SyntheticCamera.fastestStep(take.poses(), LEFT_UPPER_LEG)).isLessThan(1.3);
    assertThat(
            SyntheticCamera.joint(take, 1350, LEFT_FOOT)
                .distance(SyntheticCamera.joint(take, 0, LEFT_FOOT)))
        .isLessThan(0.01);
  }

  @Test
  void liveOutputDoesNotDependOnLaterFrames() {
    List<Frame> frames = SampleFrames.take("p", 0, 120);
    List<Pose> all = SyntheticCamera.solve(frames, Smoothing.LIVE).poses();
    List<Pose> first = SyntheticCamera.solve(frames.subList(0, 40), Smoothing.LIVE).poses();
    for (int i = 0; i < 40; i++) {
      assertThat(first.get(i).rotations()).containsExactly(all.get(i).rotations(), within(1e-4f));
      assertThat(first.get(i).root()).containsExactly(all.get(i).root(), within(1e-4f));
    }
  }

  @Test
  void aSolverRestoredAfterEveryFrameGivesTheSameBits() throws IOException {
    SolveSettings settings = new SolveSettings(Smoothing.LIVE, 1, 60, 0.5, 0);
    LiveSolver<Observation> steady = new BodySolvers(settings).live();
    LiveSolver<Observation> restored = new BodySolvers(settings).live();
    List<Pose> expected = new ArrayList<>();
    List<Pose> actual = new ArrayList<>();
    for (Observation observation : damaged(boxing(), new Random(3), Origin.HIPS, Depth.DETECTED)) {
      steady.accept(observation, expected::add);
      restored = StateIo.restore(new BodySolvers(settings).live(), StateIo.save(restored));
      restored.accept(observation, actual::add);
    }
    assertThat(actual).usingRecursiveComparison().isEqualTo(expected);
    assertThat(StateIo.save(restored)).hasSizeLessThan(16_000);
  }

  @Test
  void noInputPutsABadNumberInAPose() {
    Random random = new Random(5);
    List<Observation> boxing = boxing();
    for (Origin origin : Origin.values()) {
      for (Depth depth : Depth.values()) {
        for (Smoothing smoothing : Smoothing.values()) {
          List<Observation> take = damaged(boxing, random, origin, depth);
          List<Pose> poses = new ArrayList<>();
          SolveSettings settings = new SolveSettings(smoothing, 1, 60, 0, 0);
          Skeleton skeleton;
          if (smoothing == Smoothing.OFFLINE) {
            skeleton = new BodySolvers(settings).offline().solve(take, poses::add, new Findings());
          } else {
            LiveSolver<Observation> live = new BodySolvers(settings).live();
            take.forEach(observation -> live.accept(observation, poses::add));
            skeleton = live.skeleton();
          }
          assertThat(poses).hasSameSizeAs(take);
          for (Pose pose : poses) {
            assertThat(skeleton.positions(pose)).allMatch(Vector3d::isFinite);
            assertThat(pose.worldRotations())
                .allMatch(rotation -> Math.abs(rotation.lengthSquared() - 1) < 1e-4);
          }
        }
      }
    }
  }

  /** Every few frames something is missing, collapsed, enormous or late. */
  private static List<Observation> damaged(
      List<Observation> take, Random random, Origin origin, Depth depth) {
    float[] badValues = {Float.NaN, 0, 1e-30f, 50, -3000, 1e30f, Float.POSITIVE_INFINITY};
    List<Observation> damaged = new ArrayList<>();
    long timeUs = 0;
    for (Observation observation : take) {
      float[][] arrays = {
        observation.points().clone(), observation.pixels().clone(), observation.visibility().clone()
      };
      if (random.nextInt(3) == 0) {
        float[] array = arrays[random.nextInt(3)];
        int from = random.nextBoolean() ? 0 : random.nextInt(array.length);
        int to = random.nextBoolean() ? array.length : Math.min(array.length, from + 3);
        Arrays.fill(array, from, to, badValues[random.nextInt(badValues.length)]);
      }
      timeUs += random.nextInt(10) > 0 ? 33_333 : random.nextBoolean() ? 1 : 9_000_000;
      damaged.add(
          new Observation(
              timeUs,
              "",
              observation.layout(),
              origin,
              depth,
              arrays[0],
              arrays[1],
              arrays[2],
              640,
              480));
    }
    return damaged;
  }
}
