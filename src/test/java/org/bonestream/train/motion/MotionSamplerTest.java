package org.bonestream.train.motion;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bonestream.math.Quaternions;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.TruePose;
import org.bonestream.solve.inertial.Sensor;
import org.bonestream.train.SyntheticLibrary;
import org.bonestream.train.motion.MotionSampler.Mix;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MotionSamplerTest {
  private static final int FRAMES = 20;
  private static final double STEP_SECONDS = 1.0 / 30;
  private static final Skeleton SHORT =
      new Skeleton(Arrays.stream(Skeleton.STANDARD.rest()).map(meters -> 0.8 * meters).toArray());

  @TempDir Path folder;

  private List<MotionSampler.Sample> draw(Mix mix, long seed, int count) throws IOException {
    MotionSampler sampler =
        new MotionSampler(MotionLibrary.read(SyntheticLibrary.write(folder)), mix);
    SplitMix64 random = new SplitMix64(seed);
    return Stream.generate(() -> sampler.next(random, SHORT, FRAMES, STEP_SECONDS))
        .limit(count)
        .toList();
  }

  @Test
  void theSeedDecidesTheMotion() throws IOException {
    Quaterniond[][] first = draw(Mix.DEFAULT, 1, 3).get(2).clip().world();
    assertThat(draw(Mix.DEFAULT, 1, 3).get(2).clip().world()).isDeepEqualTo(first);
    assertThat(draw(Mix.DEFAULT, 2, 3).get(2).clip().world()).isNotEqualTo(first);
  }

  @Test
  void motionIsSmoothHingedAndAboveTheFloor() throws IOException {
    BodySurface body = new BodySurface(SHORT);
    for (MotionSampler.Sample sample : draw(Mix.DEFAULT, 3, 80)) {
      MotionClip clip = sample.clip();
      assertThat(clip.frames()).isEqualTo(FRAMES);
      for (int frame = 1; frame < FRAMES; frame++) {
        Quaterniond[] world = clip.world()[frame];
        assertThat(body.pose(clip.roots()[frame], world).lowest(0))
            .as(sample.source())
            .isGreaterThan(-0.03);
        assertThat(clip.roots()[frame].distance(clip.roots()[frame - 1]))
            .as(sample.source())
            .isLessThan(0.2);
        for (int limb = 0; limb < Sensor.LIMBS; limb++) {
          Vector3d bend =
              Quaternions.toVector(
                  Quaternions.relative(world[Sensor.bone(limb) - 1], world[Sensor.bone(limb)]));
          assertThat(bend.dot(Sensor.hinge(limb)))
              .as(sample.source())
              .isCloseTo(bend.length(), within(1e-4));
        }
      }
    }
  }

  @Test
  void floorPosturesAreVariedAndRestOnMoreThanTheFeet() throws IOException {
    BodySurface body = new BodySurface(SHORT);
    List<MotionSampler.Sample> samples = draw(new Mix(1, 1, false), 4, 40);
    assertThat(samples.stream().map(MotionSampler.Sample::source).distinct())
        .hasSizeGreaterThan(8)
        .allMatch(source -> source.startsWith("made_"));
    assertThat(samples)
        .filteredOn(
            sample ->
                Math.abs(
                        body.pose(sample.clip().roots()[10], sample.clip().world()[10])
                            .lowest(BodySurface.FOOT_SPHERES))
                    < 0.02)
        .hasSizeGreaterThan(32);
  }

  @Test
  void aShorterWalkersStandingFootDoesNotSlide() throws IOException {
    BodySurface now = new BodySurface(SHORT);
    BodySurface before = new BodySurface(SHORT);
    DoubleSummaryStatistics speeds = new DoubleSummaryStatistics();
    for (MotionSampler.Sample sample : draw(new Mix(0, 0, true), 5, 30)) {
      MotionClip clip = sample.clip();
      for (int frame = 1; frame < FRAMES && sample.source().equals("01_walk"); frame++) {
        now.pose(clip.roots()[frame], clip.world()[frame]);
        before.pose(clip.roots()[frame - 1], clip.world()[frame - 1]);
        speeds.accept(
            IntStream.range(0, BodySurface.FOOT_SPHERES)
                .mapToDouble(i -> now.centers[i].distance(before.centers[i]) / STEP_SECONDS)
                .min()
                .orElseThrow());
      }
    }
    assertThat(speeds.getCount()).isPositive();
    assertThat(speeds.getAverage()).isLessThan(0.05 * TruePose.WALKING_SPEED_MPS);
  }
}
