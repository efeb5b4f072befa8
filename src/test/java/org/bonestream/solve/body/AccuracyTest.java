package org.bonestream.solve.body;

import static org.assertj.core.api.Assertions.*;
import static org.bonestream.skeleton.Bone.*;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout;
import org.bonestream.skeleton.Pose;
import org.bonestream.solve.Smoothing;
import org.bonestream.solve.SyntheticCamera;
import org.bonestream.testing.InProcessConverter;
import org.bonestream.testing.InProcessConverter.Take;
import org.bonestream.testing.ReferenceData;
import org.bonestream.testing.Scores;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Accuracy on real detector output. The limits are just above the figures in docs/accuracy.md. */
@Tag(ReferenceData.TAG)
class AccuracyTest {
  @TempDir Path out;

  /** One bone in one frame. */
  private record BoneError(double degrees, float confidence) {}

  private static List<Path> recordings(String benchmark) throws IOException {
    try (Stream<Path> clips = Files.list(ReferenceData.path(benchmark))) {
      return clips.map(clip -> clip.resolve("cam0.jsonl")).filter(Files::exists).sorted().toList();
    }
  }

  /** The scorer's rotation errors, without the seconds that starting it takes. */
  private static List<BoneError> boneErrors(
      String benchmark, Smoothing smoothing, BiConsumer<Integer, Frame> corrupt)
      throws IOException {
    ObjectMapper json = new ObjectMapper();
    List<BoneError> errors = new ArrayList<>();
    for (Path recording : recordings(benchmark)) {
      List<String> truth = Files.readAllLines(recording.resolveSibling("truth.jsonl"));
      List<Frame> frames = InProcessConverter.frames(recording);
      for (int i = 0; i < frames.size(); i++) {
        corrupt.accept(i, frames.get(i));
      }
      for (Pose pose : SyntheticCamera.solve(frames, smoothing).poses()) {
        int frame = (int) Math.round(pose.timestampUs() * 30 / 1e6);
        JsonNode rotations = json.readTree(truth.get(frame)).get("world_rotations");
        Quaterniond[] solved = pose.worldRotations();
        for (int bone = 0; bone < COUNT; bone++) {
          double[] q = json.treeToValue(rotations.get(bone), double[].class);
          errors.add(
              new BoneError(
                  SyntheticCamera.degrees(solved[bone], new Quaterniond(q[0], q[1], q[2], q[3])),
                  pose.confidence()[bone]));
        }
      }
    }
    return errors;
  }

  private static double mean(Stream<BoneError> errors) {
    return errors.mapToDouble(BoneError::degrees).average().orElseThrow();
  }

  private static double rotationError(Smoothing smoothing, BiConsumer<Integer, Frame> corrupt)
      throws IOException {
    return mean(boneErrors("benchmark", smoothing, corrupt).stream());
  }

  private void convert(String benchmark, Smoothing smoothing, UnaryOperator<List<Frame>> change)
      throws IOException {
    for (Path recording : recordings(benchmark)) {
      InProcessConverter.write(
          SyntheticCamera.solve(change.apply(InProcessConverter.frames(recording)), smoothing),
          InProcessConverter.settings("--format", "bvh"),
          out);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "benchmark-views, OFFLINE, 19, 12, 1.7, 66, 23, 5.7, 5.8",
    "benchmark-views, LIVE, 21.8, 14.2, 2.8, 65, 48, 8.7, 9.2",
    "benchmark-floor, OFFLINE, 32, 18.6, 1.1, -Infinity, 3, 8.6, 25",
    "benchmark, OFFLINE, 16.6, 10.6, 1.45, 73, 5, 8.7, 0.5",
    "benchmark, LIVE, 18.1, 11.7, 1.9, 70, 8, 11, 2.2"
  })
  void theBenchmarksGetNoWorse(
      String benchmark,
      Smoothing smoothing,
      double rotation,
      double direction,
      double jitter,
      double peak,
      double flips,
      double root,
      double slide)
      throws Exception {
    convert(benchmark, smoothing, frames -> frames);
    JsonNode scores = Scores.of(benchmark, out, "bvh");
    assertThat(scores.get("clips")).hasSameSizeAs(recordings(benchmark));
    JsonNode mean = scores.get("mean");
    assertThat(mean.get("rotation").asDouble()).as("%s", mean).isLessThanOrEqualTo(rotation);
    assertThat(mean.get("direction").asDouble()).as("%s", mean).isLessThanOrEqualTo(direction);
    assertThat(mean.get("jitter").asDouble()).as("%s", mean).isLessThanOrEqualTo(jitter);
    assertThat(mean.get("peak").asDouble()).as("%s", mean).isGreaterThanOrEqualTo(peak);
    assertThat(mean.get("flips").asDouble()).as("%s", mean).isLessThanOrEqualTo(flips);
    assertThat(mean.get("root").asDouble()).as("%s", mean).isLessThanOrEqualTo(root);
    assertThat(mean.get("slide").asDouble()).as("%s", mean).isLessThanOrEqualTo(slide);
    assertThat(mean.get("covered").asDouble()).isEqualTo(100);
  }

  @ParameterizedTest
  @CsvSource({"squat, 7.4, 7.4, 5.5", "walk, 7.4, 7.7, 5.8"})
  void realVideoGetsNoWorse(String clip, double direction, double knee, double root)
      throws Exception {
    convert("benchmark-real", Smoothing.OFFLINE, frames -> frames);
    JsonNode score = Scores.ofJoints(clip, out.resolve(clip + "/take.bvh"));
    assertThat(score.get("direction").asDouble()).as("%s", score).isLessThanOrEqualTo(direction);
    assertThat(score.get("knee").asDouble()).as("%s", score).isLessThanOrEqualTo(knee);
    assertThat(score.get("root").asDouble()).as("%s", score).isLessThanOrEqualTo(root);
  }

  @ParameterizedTest
  @CsvSource({"OFFLINE, 11.3", "LIVE, 12.9"})
  void flatKeypointsKeepTheLimbsDirections(Smoothing smoothing, double direction) throws Exception {
    convert("benchmark", smoothing, frames -> SyntheticCamera.keypoints2d(frames, Layout.COCO17));
    double found = Scores.of("benchmark", out, "bvh").at("/mean/direction").asDouble(90);
    System.out.printf("%s: flat COCO-17 has a direction error of %.1f%n", smoothing, found);
    assertThat(found).isLessThan(direction);
  }

  @ParameterizedTest
  @EnumSource(names = {"OFFLINE", "LIVE"})
  void confidencePredictsTheError(Smoothing smoothing) throws IOException {
    List<BoneError> errors = boneErrors("benchmark-views", smoothing, (i, frame) -> {});
    double sure = mean(errors.stream().filter(bone -> bone.confidence > 0.8));
    double unsure = mean(errors.stream().filter(bone -> bone.confidence < 0.5));
    System.out.printf(
        "%s: confident bones are %.1f off, and others %.1f%n", smoothing, sure, unsure);
    assertThat(sure).isLessThan(unsure / 2);
  }

  @Test
  void aPullUpRisesAsFarAsItDid() {
    Take take =
        SyntheticCamera.solve(
            InProcessConverter.frames(ReferenceData.path("faults/pullup_mp.jsonl")),
            Smoothing.OFFLINE);
    DoubleSummaryStatistics height =
        take.poses().stream().mapToDouble(pose -> pose.root()[1]).summaryStatistics();
    assertThat(height.getMax() - height.getMin()).isBetween(0.4, 0.5);
  }

  @ParameterizedTest
  @EnumSource(names = {"OFFLINE", "LIVE"})
  void swapsGapsAndATiltedCameraCostLittle(Smoothing smoothing) throws Exception {
    double clean = rotationError(smoothing, (i, frame) -> {});
    List<BiConsumer<Integer, Frame>> faults =
        List.of(
            (i, frame) ->
                SyntheticCamera.swapSides(frame, i % 15 < 3 ? Landmark.NOSE : Landmark.PELVIS),
            (i, frame) -> SyntheticCamera.blank(frame, i % 60 >= 50 ? new int[] {15} : new int[0]),
            (i, frame) -> pitch(frame, 15),
            (i, frame) -> pitch(frame, -15));
    double[] costs = new double[faults.size()];
    for (int i = 0; i < costs.length; i++) {
      costs[i] = rotationError(smoothing, faults.get(i)) - clean;
    }
    System.out.println(
        smoothing + ": swaps, gaps, tilt down and up cost " + Arrays.toString(costs));
    assertThat(Arrays.stream(costs)).allMatch(cost -> cost < 1.5);
  }

  /** Pitches the benchmark's camera, whose focal length is 700 pixels, about its own centre. */
  private static void pitch(Frame frame, double degrees) {
    float[] world = SyntheticCamera.rows(frame).get(0);
    float[] image = SyntheticCamera.rows(frame).get(1);
    double angle = Math.toRadians(degrees);
    for (int at = 0; at < world.length; at += 4) {
      Vector3d point = new Vector3d(0, world[at + 1], world[at + 2]).rotateX(angle);
      world[at + 1] = (float) point.y;
      world[at + 2] = (float) point.z;
      point.set(image[at] - 0.5, (image[at + 1] - 0.5) * 480, 700).rotateX(angle);
      image[at] = (float) (0.5 + point.x * 700 / point.z);
      image[at + 1] = (float) (0.5 + point.y * 700 / point.z / 480);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"OFFLINE", "LIVE"})
  void aRealPersonStandsUprightAndRaisesBothArms(Smoothing smoothing) {
    Take take =
        SyntheticCamera.solve(
            InProcessConverter.frames(
                ReferenceData.path("data/mediapipe/heart_gesture_as_messages.jsonl")),
            smoothing);
    int frames = take.poses().size();
    int raised = 0;
    for (int i = 0; i < frames; i++) {
      Vector3d head = SyntheticCamera.joint(take, i, HEAD);
      Vector3d feet =
          SyntheticCamera.joint(take, i, LEFT_FOOT)
              .lerp(SyntheticCamera.joint(take, i, RIGHT_FOOT), 0.5);
      assertThat(Math.toDegrees(feet.sub(head).angle(new Vector3d(0, -1, 0))))
          .as("frame %d", i)
          .isLessThan(20);
      boolean both =
          Math.min(
                  SyntheticCamera.joint(take, i, LEFT_HAND).y,
                  SyntheticCamera.joint(take, i, RIGHT_HAND).y)
              > head.y;
      raised += both && i > frames / 4 && i < 3 * frames / 4 ? 1 : 0;
    }
    assertThat(raised).isGreaterThan(20);
  }
}
