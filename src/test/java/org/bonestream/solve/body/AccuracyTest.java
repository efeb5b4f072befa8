package org.bonestream.solve.body;

import static org.assertj.core.api.Assertions.*;
import static org.bonestream.skeleton.Bone.*;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Landmark;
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
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Accuracy on real detector output. The limits are just above the figures in docs/accuracy.md. */
@Tag(ReferenceData.TAG)
class AccuracyTest {
  private static final List<String> CLIPS =
      List.of("boxing", "dance-spin", "jump", "kick", "sit-stand", "stretch", "walk-turn", "wave");

  @TempDir Path out;

  private static Take solve(String clip, Smoothing smoothing, BiConsumer<Integer, Frame> corrupt) {
    List<Frame> frames =
        InProcessConverter.frames(ReferenceData.path("benchmark/" + clip + "/cam0.jsonl"));
    for (int i = 0; i < frames.size(); i++) {
      corrupt.accept(i, frames.get(i));
    }
    return SyntheticCamera.solve(frames, smoothing);
  }

  /** The scorer's rotation error, without the seconds that starting it takes. */
  private static double rotationError(Smoothing smoothing, BiConsumer<Integer, Frame> corrupt)
      throws IOException {
    ObjectMapper json = new ObjectMapper();
    double sum = 0;
    for (String clip : CLIPS) {
      List<String> truth =
          Files.readAllLines(ReferenceData.path("benchmark/" + clip + "/truth.jsonl"));
      List<Pose> poses = solve(clip, smoothing, corrupt).poses();
      for (int i = 0; i < truth.size(); i++) {
        JsonNode rotations = json.readTree(truth.get(i)).get("world_rotations");
        Quaterniond[] solved = poses.get(i).worldRotations();
        for (int bone = 0; bone < COUNT; bone++) {
          JsonNode q = rotations.get(bone);
          Quaterniond expected =
              new Quaterniond(
                  q.get(0).asDouble(),
                  q.get(1).asDouble(),
                  q.get(2).asDouble(),
                  q.get(3).asDouble());
          sum += SyntheticCamera.degrees(solved[bone], expected) / (COUNT * truth.size());
        }
      }
    }
    return sum / CLIPS.size();
  }

  private JsonNode score(Smoothing smoothing) throws Exception {
    for (String clip : CLIPS) {
      InProcessConverter.write(
          solve(clip, smoothing, (i, frame) -> {}),
          InProcessConverter.settings("--format", "bvh"),
          out);
    }
    JsonNode scores = Scores.of("benchmark", out, "bvh");
    assertThat(scores.get("clips")).hasSameSizeAs(CLIPS);
    return scores.get("mean");
  }

  @ParameterizedTest
  @CsvSource({"OFFLINE, 16.7, 10.5, 1.45, 75, 1, 6, 1.5", "LIVE, 17.7, 11.6, 2.15, 74, 8, 8, 5.5"})
  void theBenchmarkGetsNoWorse(
      Smoothing smoothing,
      double rotation,
      double direction,
      double jitter,
      double peak,
      double flips,
      double root,
      double slide)
      throws Exception {
    JsonNode mean = score(smoothing);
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
