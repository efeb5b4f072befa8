package org.bonestream.solve.inertial;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Frame;
import org.bonestream.common.state.StateIo;
import org.bonestream.settings.Settings;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.PosePart.ImuFeatures;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.LiveSolver;
import org.bonestream.solve.SolveSettings;
import org.bonestream.solve.SyntheticMotion;
import org.bonestream.testing.InProcessConverter;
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
import org.junit.jupiter.params.provider.ValueSource;

public class InertialSolversTest {
  @TempDir Path out;

  @ParameterizedTest(name = "{0}")
  @CsvSource({"offline, 10, 7.5, 12, 2", "live, 11.5, 9, 20, 6"})
  @Tag(ReferenceData.TAG)
  void meetsTheBenchmarksTargetsCalibratedOrRaw(
      String smoothing, double rotation, double direction, double root, double slide)
      throws Exception {
    Settings settings = InProcessConverter.settings("--format", "bvh", "--smoothing", smoothing);
    List<Path> recordings;
    try (Stream<Path> clips = Files.list(ReferenceData.path("benchmark-imu"))) {
      recordings = clips.map(clip -> clip.resolve("imu.jsonl")).filter(Files::exists).toList();
    }
    for (Path recording : recordings) {
      List<Frame> frames = InProcessConverter.frames(recording);
      InProcessConverter.Take take = InProcessConverter.solve(frames, settings);
      InProcessConverter.write(take, settings, out);
      FakeImus device = new FakeImus("raw gravity", frames.size());
      InProcessConverter.Take raw = InProcessConverter.solve(device.send(frames), settings);
      assertThat(meanDegreesApart(raw.poses(), take.poses())).isLessThan(0.05);
      assertThat(take.findings().warnings()).isEmpty();
      assertThat(raw.findings().warnings()).isEmpty();
    }
    JsonNode mean = Scores.of("benchmark-imu", out, "bvh").get("mean");
    System.out.println("six sensors, " + smoothing + ": " + mean);
    assertThat(mean.get("rotation").asDouble()).isLessThanOrEqualTo(rotation);
    assertThat(mean.get("direction").asDouble()).isLessThanOrEqualTo(direction);
    assertThat(mean.get("root").asDouble()).isLessThanOrEqualTo(root);
    assertThat(mean.get("slide").asDouble()).isLessThanOrEqualTo(slide);
    assertThat(mean.get("covered").asDouble()).isEqualTo(100);
  }

  @ParameterizedTest
  @ValueSource(strings = {"offline", "live"})
  @Tag(ReferenceData.TAG)
  void aRealPerformerStaysUprightAndOnTheFloor(String smoothing) {
    assertUprightWithAJump(
        InProcessConverter.frames(ReferenceData.path("data/imu/transpose_example")), smoothing);
  }

  @ParameterizedTest
  @ValueSource(strings = {"offline", "live"})
  void aJumperStaysUprightAndReturnsToTheFloor(String smoothing) {
    assertUprightWithAJump(FakeImus.capture(SyntheticMotion.JUMP), smoothing);
  }

  private static void assertUprightWithAJump(List<Frame> frames, String smoothing) {
    List<Pose> poses =
        InProcessConverter.solve(frames, InProcessConverter.settings("--smoothing", smoothing))
            .poses();
    double[] ankles = new double[poses.size()];
    for (int frame = 0; frame < ankles.length; frame++) {
      Vector3d[] joints = Skeleton.STANDARD.positions(poses.get(frame));
      ankles[frame] =
          Math.min(joints[Bone.LEFT_FOOT.ordinal()].y, joints[Bone.RIGHT_FOOT.ordinal()].y);
      assertThat(joints[Bone.HEAD.ordinal()].y - joints[0].y).isGreaterThan(0.3);
    }
    Arrays.sort(ankles);
    assertThat(ankles[0]).isGreaterThan(0.08);
    assertThat(ankles[ankles.length * 2 / 3]).isLessThan(0.17);
    // The performer jumps.
    assertThat(ankles[ankles.length - 1]).isBetween(0.25, 0.7);
  }

  @ParameterizedTest
  @ValueSource(strings = {"offline", "live"})
  void rawFramesGiveTheSameBodyAsCalibratedOnes(String smoothing) {
    Settings settings = InProcessConverter.settings("--smoothing", smoothing);
    List<Frame> frames = FakeImus.capture(SyntheticMotion.WALK);
    InProcessConverter.Take raw =
        InProcessConverter.solve(new FakeImus("raw gravity", 1).send(frames), settings);
    assertThat(meanDegreesApart(raw.poses(), InProcessConverter.solve(frames, settings).poses()))
        .isLessThan(0.05);
    assertThat(raw.findings().warnings()).isEmpty();
  }

  @Test
  void someoneWhoStandsStillForAMinuteStaysPut() {
    List<Frame> frames = FakeImus.standing(3600);
    Random random = new Random(1);
    for (Frame frame : frames) {
      for (int i = 0; i < 3 * Sensor.COUNT; i++) {
        float bias = 0.1f * (i % 4 - 1);
        FakeImus.data(frame).accelerations()[i] = bias + (float) (0.3 * random.nextGaussian());
      }
    }
    for (List<Pose> poses : List.of(offline(frames), live(frames))) {
      Pose last = poses.get(poses.size() - 1);
      assertThat(new Vector3d(last.root()).distance(0, 1.03, 0)).isLessThan(0.06);
      assertThat(last.contacts()).isEqualTo(Pose.LEFT_FOOT_DOWN | Pose.RIGHT_FOOT_DOWN);
    }
  }

  @ParameterizedTest(name = "{0} Hz")
  @CsvSource({"30, 3", "60, 5", "240, 5"})
  void liveWaitsForAtMostFiveFramesInBoundedState(int rate, int waiting) throws IOException {
    LiveSolver<Frame> solver = liveSolver();
    List<Pose> poses = new ArrayList<>();
    Frame.Data still = FakeImus.standing(1).get(0).data();
    int settledBytes = 0;
    for (int frame = 0; frame < 4 * rate; frame++) {
      solver.accept(new Frame("p", "", "", frame * 1_000_000L / rate, still), poses::add);
      assertThat(poses).hasSize(Math.max(0, frame + 1 - waiting));
      settledBytes = frame == 2 * rate ? StateIo.save(solver).length : settledBytes;
    }
    assertThat(StateIo.save(solver).length).isLessThan(settledBytes + 500);
    solver.flush(poses::add);
    assertThat(poses).hasSize(4 * rate);
  }

  @Test
  void liveGoesOnFromSavedStateToTheSameBits() throws IOException {
    List<Frame> frames = FakeImus.capture(SyntheticMotion.WALK).subList(0, 200);
    dropOut(2, frames.subList(40, 70));
    List<Pose> poses = new ArrayList<>();
    LiveSolver<Frame> solver = liveSolver();
    for (Frame frame : frames) {
      solver.accept(frame, poses::add);
      solver = StateIo.restore(liveSolver(), StateIo.save(solver));
    }
    solver.flush(poses::add);
    assertThat(poses).usingRecursiveComparison().isEqualTo(live(frames));
  }

  @ParameterizedTest
  @EnumSource(names = {"WALK", "DANCE", "JUMP"})
  void halfTheSampleRateGivesMuchTheSameBody(SyntheticMotion motion) {
    List<Frame> frames = FakeImus.capture(motion);
    assertThat(meanDegreesApart(offline(everyOther(frames)), everyOther(offline(frames))))
        .isLessThan(2);
  }

  @Test
  void theWayThePerformerFacesDoesNotMatter() {
    List<Frame> frames = FakeImus.capture(SyntheticMotion.WALK).subList(0, 200);
    List<Pose> ahead = offline(frames);
    Quaterniond yaw = new Quaterniond().rotationY(2.5);
    for (Frame frame : frames) {
      for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
        Pose.store(
            FakeImus.orientation(frame, sensor).premul(yaw),
            FakeImus.data(frame).orientations(),
            sensor);
        Vector3d acceleration = yaw.transform(FakeImus.acceleration(frame, sensor));
        for (int axis = 0; axis < 3; axis++) {
          FakeImus.data(frame).accelerations()[3 * sensor + axis] = (float) acceleration.get(axis);
        }
      }
    }
    Pose last = offline(frames).get(199);
    Pose expected = ahead.get(199);
    assertThat(new Vector3d(last.root()).distance(yaw.transform(new Vector3d(expected.root()))))
        .isLessThan(0.002);
    for (int bone = 0; bone < Bone.COUNT; bone++) {
      assertThat(degrees(last.worldRotations()[bone], expected.worldRotations()[bone].premul(yaw)))
          .isLessThan(0.1);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 5})
  void aLostSensorLowersItsBonesConfidenceAndNothingJumps(int sensor) {
    List<Frame> frames = FakeImus.capture(SyntheticMotion.DANCE).subList(0, 240);
    dropOut(sensor, frames.subList(60, 180));
    InProcessConverter.Take take = InProcessConverter.solve(frames, Settings.DEFAULTS);
    List<Pose> poses = take.poses();
    int bone = Sensor.bone(sensor);
    int next = sensor < Sensor.LIMBS ? bone - 1 : Bone.CHEST.ordinal();
    assertThat(poses.get(59).confidence()[bone]).isGreaterThan(Pose.MIN_MEASURED_CONFIDENCE);
    assertThat(poses.get(60).confidence()[bone]).isLessThan(Pose.MIN_MEASURED_CONFIDENCE);
    assertThat(poses.get(60).confidence()[next]).isLessThan(poses.get(59).confidence()[next]);
    assertThat(poses.get(60).confidence()[Sensor.bone((sensor + 1) % 6)]).isGreaterThan(0.9f);
    assertThat(poses.get(200).confidence()).isEqualTo(poses.get(59).confidence());
    for (int frame = 1; frame < poses.size(); frame++) {
      Quaterniond before = poses.get(frame - 1).worldRotations()[bone];
      assertThat(degrees(before, poses.get(frame).worldRotations()[bone])).isLessThan(30);
    }
    assertThat(take.findings().warnings())
        .singleElement()
        .asString()
        .contains(Sensor.label(sensor));
  }

  @Test
  void onlyBonesThatWearASensorCountAsMeasured() {
    float[] confidence = offline(FakeImus.standing(1)).get(0).confidence();
    assertThat(
            Bone.ALL.stream()
                .filter(bone -> confidence[bone.ordinal()] >= Pose.MIN_MEASURED_CONFIDENCE))
        .containsExactly(
            Bone.HIPS,
            Bone.RIGHT_LOWER_LEG,
            Bone.LEFT_LOWER_LEG,
            Bone.HEAD,
            Bone.LEFT_LOWER_ARM,
            Bone.RIGHT_LOWER_ARM);
  }

  @Test
  void featuresAreRelativeToThePelvis() {
    Frame frame = FakeImus.standing(1).get(0);
    Pose.store(new Quaterniond().rotationY(Math.PI / 2), FakeImus.data(frame).orientations(), 5);
    FakeImus.data(frame).accelerations()[0] = 9;
    FakeImus.data(frame).accelerations()[15] = 3;
    float[] features =
        offline(List.of(frame)).get(0).part(ImuFeatures.class).orElseThrow().values();
    // The pelvis faces +X, which is its own +Z.
    assertThat(Arrays.copyOfRange(features, 0, 6))
        .containsExactly(new float[] {0, 0, 0.2f, 0, 0, -0.1f}, within(1e-6f));
    assertThat(Arrays.copyOfRange(features, 15, 27))
        .containsExactly(new float[] {0, 0, 0.1f, 0, 0, -1, 0, 1, 0, 1, 0, 0}, within(1e-6f));
    assertThat(Arrays.copyOfRange(features, 63, 72))
        .containsExactly(new float[] {0, 0, 1, 0, 1, 0, -1, 0, 0}, within(1e-6f));
  }

  @Test
  void corruptReadingsAndClocksGiveOnlyFinitePoses() {
    Random random = new Random(3);
    float[] badValues = {0, 1, -1, 1e-30f, 900, 3e38f, Float.NaN, Float.NEGATIVE_INFINITY};
    long[] steps = {1, 16_667, 16_667, 900_000, 20_000_000};
    List<Frame> frames = new ArrayList<>();
    long timeUs = 0;
    for (Frame frame : FakeImus.standing(400)) {
      Frame.Inertial data = FakeImus.data(frame);
      for (int changes = random.nextInt(40); changes > 0; changes--) {
        float[] values = random.nextBoolean() ? data.orientations() : data.accelerations();
        values[random.nextInt(values.length)] = badValues[random.nextInt(badValues.length)];
      }
      timeUs += steps[random.nextInt(steps.length)];
      frames.add(new Frame("p", "", "", timeUs, data));
    }
    for (List<Pose> poses : List.of(offline(frames), live(frames))) {
      assertThat(poses).hasSameSizeAs(frames);
      for (Pose pose : poses) {
        for (float[] values :
            List.of(
                pose.root(),
                pose.rotations(),
                pose.part(ImuFeatures.class).orElseThrow().values())) {
          assertThat(IntStream.range(0, values.length).allMatch(i -> Float.isFinite(values[i])))
              .isTrue();
        }
      }
    }
  }

  private static List<Pose> offline(List<Frame> frames) {
    List<Pose> poses = new ArrayList<>();
    InertialSolvers.offline(SensorSettings.DEFAULTS, SolveSettings.DEFAULTS)
        .solve(frames, poses::add, new Findings());
    return poses;
  }

  private static LiveSolver<Frame> liveSolver() {
    return InertialSolvers.live(SensorSettings.DEFAULTS, SolveSettings.DEFAULTS);
  }

  private static List<Pose> live(List<Frame> frames) {
    List<Pose> poses = new ArrayList<>();
    LiveSolver<Frame> solver = liveSolver();
    frames.forEach(frame -> solver.accept(frame, poses::add));
    solver.flush(poses::add);
    return poses;
  }

  private static void dropOut(int sensor, List<Frame> frames) {
    frames.forEach(frame -> FakeImus.data(frame).orientations()[4 * sensor] = Float.NaN);
  }

  private static <T> List<T> everyOther(List<T> items) {
    return IntStream.range(0, items.size() / 2).mapToObj(i -> items.get(2 * i)).toList();
  }

  private static double meanDegreesApart(List<Pose> some, List<Pose> others) {
    assertThat(some).hasSameSizeAs(others);
    double sum = 0;
    for (int frame = 0; frame < some.size(); frame++) {
      Quaterniond[] one = some.get(frame).worldRotations();
      Quaterniond[] other = others.get(frame).worldRotations();
      for (int bone = 0; bone < Bone.COUNT; bone++) {
        sum += degrees(one[bone], other[bone]);
      }
    }
    return sum / (some.size() * Bone.COUNT);
  }

  private static double degrees(Quaterniond one, Quaterniond other) {
    double dot = one.normalize().dot(other.normalize());
    return Math.toDegrees(2 * Math.acos(Math.min(1, Math.abs(dot))));
  }
}
