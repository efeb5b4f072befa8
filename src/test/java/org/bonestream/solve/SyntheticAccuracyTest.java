package org.bonestream.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.bonestream.skeleton.Bone.*;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Function;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.solve.inertial.FakeImus;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Accuracy against motion that the test makes, so that a bare clone checks it too. The limits are
 * about a tenth above the measured errors. They catch regressions, and say nothing of accuracy on
 * real people. Errors are means over the motions, in degrees and centimetres, with the meanings
 * that docs/accuracy.md gives them.
 */
class SyntheticAccuracyTest {
  private static final List<Bone> LONG_BONES =
      List.of(
          LEFT_UPPER_ARM,
          LEFT_LOWER_ARM,
          RIGHT_UPPER_ARM,
          RIGHT_LOWER_ARM,
          LEFT_UPPER_LEG,
          LEFT_LOWER_LEG,
          RIGHT_UPPER_LEG,
          RIGHT_LOWER_LEG);

  private record MeanErrors(double rotation, double direction, double root) {
    void assertAtMost(double maxRotation, double maxDirection, double maxRoot) {
      assertThat(rotation).as("%s", this).isLessThanOrEqualTo(maxRotation);
      assertThat(direction).as("%s", this).isLessThanOrEqualTo(maxDirection);
      assertThat(root).as("%s", this).isLessThanOrEqualTo(maxRoot);
    }
  }

  @ParameterizedTest
  @CsvSource({"OFFLINE, 8.3, 6.5, 3.7", "LIVE, 9.2, 7.3, 6.5"})
  void oneCameraWithADetectorsErrors(
      Smoothing smoothing, double rotation, double direction, double root) {
    errors(smoothing, 30, motion -> camera(motion).frames())
        .assertAtMost(rotation, direction, root);
  }

  @ParameterizedTest
  @CsvSource({"OFFLINE, 11.9, 8.1, 3.7", "LIVE, 13.2, 11.2, 7.8"})
  void oneCameraWithNoDepth(Smoothing smoothing, double rotation, double direction, double root) {
    errors(
            smoothing,
            30,
            motion -> SyntheticCamera.keypoints2d(camera(motion).frames(), Layout.COCO17))
        .assertAtMost(rotation, direction, root);
  }

  @ParameterizedTest
  @CsvSource({"OFFLINE, 8.9, 5.7, 2.6", "LIVE, 9.2, 6.2, 3.3"})
  void sixSensors(Smoothing smoothing, double rotation, double direction, double root) {
    errors(smoothing, 60, FakeImus::capture).assertAtMost(rotation, direction, root);
  }

  @ParameterizedTest
  @EnumSource(names = {"OFFLINE", "LIVE"})
  void swapsAndGapsCostOneCameraLittle(Smoothing smoothing) {
    MeanErrors clean = errors(smoothing, 30, motion -> camera(motion).frames());
    MeanErrors faulty = errors(smoothing, 30, motion -> withSwapsAndGaps(camera(motion).frames()));
    assertThat(faulty.rotation - clean.rotation).isLessThan(1.5);
  }

  private static SyntheticCamera camera(SyntheticMotion motion) {
    return new SyntheticCamera(motion.seconds(), motion::at).noise(0.008).depthError(0.06);
  }

  private static List<Frame> withSwapsAndGaps(List<Frame> frames) {
    for (int i = 0; i < frames.size(); i++) {
      if (i % 15 >= 12) {
        SyntheticCamera.swapSides(frames.get(i), Landmark.NOSE);
      }
      if (i % 60 >= 50) {
        SyntheticCamera.blank(frames.get(i), Landmark.LEFT_WRIST.ordinal());
      }
    }
    return frames;
  }

  private static MeanErrors errors(
      Smoothing smoothing, int fps, Function<SyntheticMotion, List<Frame>> source) {
    DoubleSummaryStatistics rotation = new DoubleSummaryStatistics();
    DoubleSummaryStatistics direction = new DoubleSummaryStatistics();
    DoubleSummaryStatistics root = new DoubleSummaryStatistics();
    for (SyntheticMotion motion : SyntheticMotion.values()) {
      List<Pose> truth = motion.poses(fps);
      List<Pose> solved = SyntheticCamera.solve(source.apply(motion), smoothing).poses();
      assertThat(solved).hasSameSizeAs(truth);
      List<Vector3d> rootErrors = new ArrayList<>();
      for (int frame = 0; frame < truth.size(); frame++) {
        Quaterniond[] expected = truth.get(frame).worldRotations();
        Quaterniond[] actual = solved.get(frame).worldRotations();
        for (int bone = 0; bone < Bone.COUNT; bone++) {
          rotation.accept(SyntheticCamera.degrees(expected[bone], actual[bone]));
        }
        for (Bone bone : LONG_BONES) {
          direction.accept(
              Math.toDegrees(direction(expected, bone).angle(direction(actual, bone))));
        }
        rootErrors.add(
            new Vector3d(solved.get(frame).root()).sub(new Vector3d(truth.get(frame).root())));
      }
      Vector3d offset = new Vector3d();
      rootErrors.forEach(error -> offset.fma(1.0 / rootErrors.size(), error));
      rootErrors.forEach(error -> root.accept(100 * error.distance(offset)));
    }
    return new MeanErrors(rotation.getAverage(), direction.getAverage(), root.getAverage());
  }

  private static Vector3d direction(Quaterniond[] world, Bone bone) {
    return world[bone.ordinal()].transform(
        TruePose.BODY.offset(bone.ordinal() + 1, new Vector3d()));
  }
}
