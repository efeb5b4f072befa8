package org.bonestream.solve.lift;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.bonestream.capture.CaptureSettings;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout;
import org.bonestream.capture.Observation;
import org.bonestream.capture.Observation.Depth;
import org.bonestream.capture.normalize.OfflineNormalizer;
import org.bonestream.common.state.StateIo;
import org.bonestream.settings.Settings;
import org.bonestream.skeleton.Pose;
import org.bonestream.solve.SolveSettings;
import org.bonestream.solve.SyntheticCamera;
import org.bonestream.testing.InProcessConverter;
import org.bonestream.testing.ReferenceData;
import org.bonestream.testing.SampleFrames;
import org.bonestream.testing.Scores;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LiftersTest {
  @TempDir Path out;

  @ParameterizedTest(name = "{0}")
  @CsvSource({"offline, 12", "live, 13"})
  @Tag(ReferenceData.TAG)
  void theBenchmarkCutToFlatCoco17KeepsItsLimbsDirections(String smoothing, double direction)
      throws Exception {
    Settings settings = InProcessConverter.settings("--format", "bvh", "--smoothing", smoothing);
    List<Path> recordings;
    try (Stream<Path> clips = Files.list(ReferenceData.path("benchmark"))) {
      recordings = clips.map(clip -> clip.resolve("cam0.jsonl")).filter(Files::exists).toList();
    }
    for (Path recording : recordings) {
      InProcessConverter.Take take =
          InProcessConverter.solve(
              SyntheticCamera.keypoints2d(InProcessConverter.frames(recording), Layout.COCO17),
              settings);
      InProcessConverter.write(take, settings, out);
      for (Pose pose : take.poses()) {
        float[] confidence = pose.confidence().clone();
        Arrays.sort(confidence);
        assertThat(confidence[confidence.length - 1]).isLessThan(Pose.MIN_MEASURED_CONFIDENCE);
      }
    }
    double found = Scores.of("benchmark", out, "bvh").at("/mean/direction").asDouble(90);
    System.out.printf("flat COCO-17, %s: direction %.1f%n", smoothing, found);
    assertThat(found).isLessThan(direction);
  }

  @Test
  void everyLandmarkInTheImageGetsAPointAndNoOtherDoes() {
    List<Observation> take = observations(Layout.MEDIAPIPE33);
    Observation lifted = lift(take).get(10);
    assertThat(lifted.depth()).isEqualTo(Depth.LIFTED);
    for (int landmark = 0; landmark < Landmark.COUNT; landmark++) {
      assertThat(lifted.hasPoint(landmark)).isEqualTo(landmark < Layout.MEDIAPIPE33.count());
    }
  }

  @Test
  void liveGoesOnFromSavedStateToTheSameBits() throws IOException {
    LiveLifter unbroken = Lifters.live(SolveSettings.DEFAULTS);
    LiveLifter restored = Lifters.live(SolveSettings.DEFAULTS);
    for (Observation observation : observations(Layout.COCO17)) {
      assertThat(restored.lift(observation).points())
          .isEqualTo(unbroken.lift(observation).points());
      byte[] saved = StateIo.save(restored);
      assertThat(saved.length).isLessThan(12_000);
      restored = StateIo.restore(Lifters.live(SolveSettings.DEFAULTS), saved);
    }
  }

  @Test
  void aLongTakeIsLiftedWithoutSeams() {
    List<Observation> clip = observations(Layout.COCO17);
    List<Observation> take = new ArrayList<>();
    for (int frame = 0; frame < 8 * clip.size(); frame++) {
      Observation observation = clip.get(frame % clip.size());
      take.add(
          observation(frame * 33_333L, Depth.NONE, observation.pixels(), observation.visibility()));
    }
    List<Observation> lifted = lift(take);
    for (int frame = 2 * clip.size(); frame < 7 * clip.size(); frame++) {
      assertThat(lifted.get(frame).points()).isEqualTo(lifted.get(frame - clip.size()).points());
    }
  }

  @Test
  void whatHasDepthOrShowsNobodyPassesThrough() {
    float[] visible = filled(Landmark.COUNT, 1);
    float[] spread = filled(2 * Landmark.COUNT, 100);
    spread[2 * Landmark.LEFT_KNEE.ordinal()] = 200;
    List<Observation> take =
        List.of(
            observation(0, Depth.DETECTED, spread, visible),
            observation(1, Depth.NONE, filled(2 * Landmark.COUNT, Float.NaN), visible),
            observation(2, Depth.NONE, filled(2 * Landmark.COUNT, 100), visible));
    assertThat(lift(take)).containsExactlyElementsOf(take);
    assertThat(take.stream().map(Lifters.live(SolveSettings.DEFAULTS)::lift))
        .containsExactlyElementsOf(take);
  }

  @Test
  void corruptKeypointsGiveWholePointsOrNone() {
    Random random = new Random(1);
    float[] badValues = {0, 100, 100, 100.0001f, 300, -5000, 3e38f, Float.NaN, Float.NaN};
    List<Observation> take = new ArrayList<>();
    for (int frame = 0; frame < 500; frame++) {
      float[] pixels = new float[2 * Landmark.COUNT];
      for (int i = 0; i < pixels.length; i++) {
        pixels[i] = badValues[random.nextInt(badValues.length)];
      }
      take.add(observation(frame * 20_000L, Depth.NONE, pixels, filled(Landmark.COUNT, 1)));
    }
    List<Observation> lifted = lift(take);
    assertThat(lifted)
        .hasSameSizeAs(take)
        .anyMatch(observation -> observation.depth() == Depth.LIFTED);
    for (Observation observation : lifted) {
      for (int i = 0; i < 3 * Landmark.COUNT; i++) {
        assertThat(Float.isFinite(observation.points()[i])).isEqualTo(observation.hasPoint(i / 3));
      }
    }
  }

  private static List<Observation> lift(List<Observation> take) {
    List<Observation> lifted = new ArrayList<>();
    Lifters.lift(take, SolveSettings.DEFAULTS, lifted::add, new Findings());
    return lifted;
  }

  private static List<Observation> observations(Layout layout) {
    List<Observation> take = new ArrayList<>();
    List<Frame> frames =
        SyntheticCamera.keypoints2d(SampleFrames.sample("boxing/cam0.jsonl"), layout);
    OfflineNormalizer.convert(frames, CaptureSettings.DEFAULTS, take::add, new Findings());
    return take;
  }

  private static Observation observation(
      long timestampUs, Depth depth, float[] pixels, float[] visibility) {
    float[] points = filled(3 * Landmark.COUNT, Float.NaN);
    return new Observation(
        timestampUs,
        "",
        Layout.COCO17,
        Observation.Origin.HIPS,
        depth,
        points,
        pixels,
        visibility,
        640,
        480);
  }

  private static float[] filled(int length, float value) {
    float[] values = new float[length];
    Arrays.fill(values, value);
    return values;
  }
}
