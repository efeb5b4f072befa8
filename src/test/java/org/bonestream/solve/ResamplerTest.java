package org.bonestream.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.joml.Quaterniond;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ResamplerTest {
  /** Turns at one radian a second, and walks at one metre a second. */
  private static Pose poseAt(long us) {
    Pose pose = Pose.rest(us, Skeleton.STANDARD);
    Pose.store(new Quaterniond().rotationY((double) us / 1e6), pose.rotations(), 0);
    pose.root()[0] = (float) ((double) us / 1e6);
    pose.confidence()[0] = 1;
    return pose;
  }

  private static Resampler resample(List<Pose> poses, double fps) {
    FrameInterval interval = new FrameInterval();
    poses.forEach(pose -> interval.add(pose.timestampUs()));
    return new Resampler(poses, interval, fps);
  }

  private static List<Pose> poses(LongStream times) {
    return times.mapToObj(ResamplerTest::poseAt).toList();
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 15, 29.97002997, 30, 60, 120, 240})
  void evenInputGivesOneFrameForEachAlsoInWholeMilliseconds(double fps) {
    List<Pose> poses = poses(LongStream.range(0, 900).map(i -> 1000 * Math.round(i * 1000 / fps)));
    Resampler resampled = resample(poses, 0);
    assertThat(1 / resampled.stepSeconds()).isCloseTo(fps, within(1e-6));
    assertThat(resampled)
        .extracting(Pose::timestampUs)
        .isEqualTo(poses.stream().map(Pose::timestampUs).toList());
  }

  @Test
  void droppedFramesKeepTheTrueDurationAndHaveALowConfidence() {
    Random random = new Random(1);
    List<Pose> poses =
        poses(
            LongStream.rangeClosed(0, 600)
                .filter(i -> i % 600 == 0 || random.nextInt(5) > 0)
                .map(i -> Math.round(i * 1e6 / 29.476)));
    Resampler resampled = resample(poses, 0);
    assertThat(resampled.count()).isEqualTo(601);
    assertThat(600 * resampled.stepSeconds()).isCloseTo(600 / 29.476, within(1e-3));
    assertThat(resampled)
        .filteredOn(pose -> pose.confidence()[0] >= Pose.MIN_MEASURED_CONFIDENCE)
        .hasSameSizeAs(poses);
  }

  @Test
  void framesStampedInBurstsKeepTheirMeanRate() {
    Resampler resampled =
        resample(poses(LongStream.range(0, 301).map(i -> i / 3 * 100_000 + i % 3 * 500)), 0);
    assertThat(1 / resampled.stepSeconds()).isBetween(25.0, 35.0);
  }

  @Test
  void resamplingFollowsTheMotionAndNeverTurnsTheLongWay() {
    Random random = new Random(2);
    List<Pose> poses = new ArrayList<>();
    resample(
            poses(
                LongStream.rangeClosed(0, 300)
                    .map(i -> i * 40_000 + (i % 300 == 0 ? 0 : random.nextInt(15_000)))),
            60)
        .forEach(poses::add);
    assertThat(poses).hasSize(721);
    for (int i = 0; i < poses.size(); i++) {
      assertThat((double) poses.get(i).root()[0]).isCloseTo(i / 60.0, within(2e-3));
      assertThat(
              poses
                  .get(i)
                  .rotation(0, new Quaterniond())
                  .dot(new Quaterniond().rotationY(i / 60.0)))
          .isCloseTo(1, within(1e-5));
    }
  }

  @Test
  void oneFrameIsATake() {
    assertThat(resample(List.of(poseAt(5)), 0)).extracting(Pose::timestampUs).containsExactly(5L);
  }
}
