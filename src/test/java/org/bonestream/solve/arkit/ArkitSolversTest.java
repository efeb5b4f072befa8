package org.bonestream.solve.arkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.bonestream.export.Motions.degreesBetween;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.bonestream.common.state.StateIo;
import org.bonestream.export.Motions;
import org.bonestream.export.PlayedAnimation;
import org.bonestream.skeleton.ArkitJoints;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.JointAngles;
import org.bonestream.skeleton.Pose;
import org.bonestream.solve.LiveSolver;
import org.bonestream.solve.SolveSettings;
import org.bonestream.solve.SyntheticMotion;
import org.bonestream.testing.InProcessConverter;
import org.joml.Matrix4d;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ArkitSolversTest {
  private static final Frame.Joints NOBODY = new Frame.Joints(Frame.ABSENT, Frame.ABSENT);

  @TempDir Path folder;
  private FakeArkit device;
  private List<Pose> walk;

  @BeforeEach
  void createTheDeviceAndAWalk() throws IOException {
    device = new FakeArkit();
    walk = SyntheticMotion.WALK.poses(30);
  }

  private List<Frame> capture(List<Pose> poses) {
    return new ArrayList<>(poses.stream().map(pose -> device.capture(pose, 1.4)).toList());
  }

  private static InProcessConverter.Take solve(List<Frame> frames, String... flags) {
    return InProcessConverter.solve(frames, InProcessConverter.settings(flags));
  }

  private static DoubleSummaryStatistics errors(List<Pose> truth, List<Pose> solved) {
    assertThat(solved).hasSameSizeAs(truth);
    DoubleSummaryStatistics errors = new DoubleSummaryStatistics();
    for (int frame = 0; frame < truth.size(); frame++) {
      Quaterniond[] expected = truth.get(frame).worldRotations();
      Quaterniond[] actual = solved.get(frame).worldRotations();
      Bone.ALL.forEach(
          bone -> errors.accept(degreesBetween(expected[bone.ordinal()], actual[bone.ordinal()])));
    }
    return errors;
  }

  private static float[] joints(Frame frame) {
    return ((Frame.Joints) frame.data()).joints();
  }

  @Test
  void theTableOfJointsIsArkits() {
    assertThat(ArkitJoints.NAMES).hasSize(91).isEqualTo(device.names);
    assertThat(device.tracked).filteredOn(tracked -> tracked).hasSize(28);
    for (int joint = 0; joint < ArkitJoints.COUNT; joint++) {
      assertThat(ArkitJoints.parent(joint)).isEqualTo(device.parents.get(joint));
      assertThat(ArkitJoints.tracked(joint)).isEqualTo(device.tracked.get(joint));
    }
  }

  /** In Apple's rig, a joint's +X runs along its bone on the left, and against it on the right. */
  @ParameterizedTest
  @ValueSource(strings = {"upLeg", "leg", "arm", "forearm"})
  void theNeutralSkeletonsAxesRunAlongItsLimbs(String name) {
    for (String side : List.of("left_", "right_")) {
      int joint = ArkitJoints.index(side + name);
      Vector3d bone = device.neutral.get(joint + 1).getTranslation(new Vector3d());
      device.neutral.get(joint).invertAffine(new Matrix4d()).transformPosition(bone);
      assertThat(bone.normalize().x).isCloseTo(side.equals("left_") ? 1 : -1, within(1e-4));
    }
  }

  @Test
  void randomPosesComeBack() {
    Random random = new Random(5);
    List<Pose> truth =
        Motions.poses(
            Motions.of(Stream.generate(() -> Motions.randomPose(random)).limit(100).toList()));
    for (Pose pose : truth) {
      // The solver moves a forearm's twist into the hand, so only a hinged elbow comes back as it
      // is.
      for (Bone forearm : List.of(Bone.LEFT_LOWER_ARM, Bone.RIGHT_LOWER_ARM)) {
        Pose.store(
            new Quaterniond().rotationY(random.nextDouble(-2, 2)),
            pose.rotations(),
            forearm.ordinal());
      }
    }
    assertThat(errors(truth, solve(capture(truth)).poses()).getMax()).isLessThan(0.2);
  }

  @Test
  void theTrueMotionComesBack() {
    DoubleSummaryStatistics all = new DoubleSummaryStatistics();
    for (SyntheticMotion motion : SyntheticMotion.values()) {
      List<Pose> truth = motion.poses(30);
      all.combine(errors(truth, solve(capture(truth)).poses()));
    }

    assertThat(all.getMax()).isLessThan(1);
    assertThat(all.getAverage()).isLessThan(0.05);
  }

  @ParameterizedTest
  @ValueSource(strings = {"offline", "live", "off"})
  void travelStartsAtTheOriginAndTheFloorIsUnderTheFeet(String smoothing) {
    InProcessConverter.Take take = solve(capture(walk), "--smoothing", smoothing);
    assertThat(errors(walk, take.poses()).getMax()).isLessThan(0.2);
    for (int frame = 0; frame < walk.size(); frame++) {
      Pose pose = take.poses().get(frame);
      for (int axis : new int[] {0, 2}) {
        assertThat(pose.root()[axis])
            .isCloseTo(walk.get(frame).root()[axis] - walk.get(0).root()[axis], within(1e-3f));
      }
      Vector3d[] at = take.motion().skeleton().positions(pose);
      assertThat(Math.min(at[Bone.LEFT_FOOT.ordinal()].y, at[Bone.RIGHT_FOOT.ordinal()].y))
          .isBetween(0.06, 0.16);
    }
    assertThat(take.poses().stream().map(Pose::contacts))
        .contains(Pose.LEFT_FOOT_DOWN, Pose.RIGHT_FOOT_DOWN);
  }

  @Test
  void theNeutralPoseHasItsKneesBentAndAHeadTurnIsNoTilt() {
    device.neutral.set(51, new Matrix4d(device.neutral.get(51)).rotateLocalY(Math.PI / 4));
    Frame frame = device.neutralFrame(0, new Matrix4d().scaling(0.5));
    InProcessConverter.Take take = solve(List.of(frame), "--smoothing", "off");
    Pose pose = take.poses().get(0);
    float[] angles = JointAngles.of(pose, take.motion().skeleton());
    assertThat(angles[JointAngles.NAMES.indexOf("left_knee_flexion")]).isCloseTo(15, within(0.1f));
    assertThat(
            degreesBetween(
                pose.rotation(Bone.HEAD.ordinal(), new Quaterniond()),
                Motions.rotation(45, 0, 1, 0)))
        .isLessThan(0.05);
    assertThat(pose.root()[1]).isCloseTo(0.473f, within(0.005f));
  }

  @Test
  void theBvhOfAllJointsPlaysWhereTheDeviceHadThemWithStillFingers() throws IOException {
    List<Frame> clean = capture(walk);
    List<Frame> wobbling = capture(walk);
    int finger = ArkitJoints.index("left_handMid_1");
    wobbling.forEach(
        frame ->
            new Matrix4d()
                .set(joints(frame), 16 * finger)
                .rotateZ(0.3)
                .get(joints(frame), 16 * finger));
    List<Path> files =
        Motions.write(
            Motions.exporter("--format", "arkit-bvh,bvh"),
            solve(wobbling).motion(),
            folder.resolve("take"));
    assertThat(files.get(0)).hasFileName("take.arkit.bvh");
    PlayedAnimation all = new PlayedAnimation(files.get(0));
    assertThat(all.names.stream().filter(name -> !name.equals("Site")))
        .containsExactlyElementsOf(device.names);
    for (int frame = 0; frame < walk.size(); frame += 20) {
      Vector3d hip = all.position("left_upLeg_joint", frame);
      assertThat(hip.distance(new PlayedAnimation(files.get(1)).position("leftUpperLeg", frame)))
          .isLessThan(0.05);
      Frame.Joints data = (Frame.Joints) clean.get(frame).data();
      for (int joint = 0; joint < ArkitJoints.COUNT; joint++) {
        Vector3d expected =
            new Matrix4d()
                .set(data.anchor())
                .transformDirection(
                    new Vector3d(
                        data.joints()[16 * joint + 12],
                        data.joints()[16 * joint + 13],
                        data.joints()[16 * joint + 14]));
        Vector3d actual =
            all.position(device.names.get(joint), frame).sub(all.position("root", frame));
        assertThat(actual.distance(expected.mul(100))).as(device.names.get(joint)).isLessThan(0.1);
      }
    }
    assertThat(Motions.exporter("--format", "arkit-bvh").outputs(Motions.of(walk))).isEmpty();
  }

  @Test
  void limbsWhoseAxesAreRolledHalfATurnAreNoticed() {
    List.of(2, 3, 4, 5, 6, 20, 21, 22).forEach(joint -> device.neutral.get(joint).rotateX(Math.PI));
    InProcessConverter.Take take = solve(capture(walk));
    assertThat(errors(walk, take.poses()).getMax()).isLessThan(0.2);
    assertThat(take.findings().warnings()).singleElement().asString().contains("--arkit-neutral");
  }

  @ParameterizedTest
  @ValueSource(strings = {"list", "rows by name", "columns"})
  void aDevicesOwnNeutralSkeletonIsUsed(String shape) throws IOException {
    Random random = new Random(3);
    device.neutral.forEach(matrix -> matrix.rotate(Motions.randomRotation(random)));
    Map<String, double[]> byName = new LinkedHashMap<>();
    for (int joint = ArkitJoints.COUNT - 1; joint >= 0; joint--) {
      byName.put(
          device.names.get(joint),
          device.neutral.get(joint).transpose(new Matrix4d()).get(new double[16]));
    }
    List<double[]> flat =
        device.neutral.stream().map(matrix -> matrix.get(new double[16])).toList();
    Object content =
        switch (shape) {
          case "list" -> Map.of("joints", flat);
          case "columns" ->
              flat.stream()
                  .map(
                      m ->
                          List.of(0, 4, 8, 12).stream()
                              .map(at -> Arrays.copyOfRange(m, at, at + 4))
                              .toList())
                  .toList();
          default -> Map.of("bodyData", byName);
        };
    Path file =
        Files.writeString(
            folder.resolve("neutral.json"),
            new ObjectMapper().writeValueAsString(content),
            StandardCharsets.UTF_16);
    assertThat(errors(walk, solve(capture(walk)).poses()).getAverage()).isGreaterThan(30);
    assertThat(
            errors(walk, solve(capture(walk), "--arkit-neutral", file.toString()).poses()).getMax())
        .isLessThan(0.2);
  }

  @Test
  void aCorruptNeutralSkeletonLoadsOrIsRefused() throws IOException {
    String whole = device.neutralJson();
    FakeArkit kneeAboveHip = new FakeArkit();
    kneeAboveHip.neutral.get(ArkitJoints.index("left_leg")).m31(0.4);
    assertThat(
            errors(walk, solve(capture(walk), "--arkit-neutral", write(whole).neutral()).poses())
                .getMax())
        .isLessThan(0.2);
    Map.of(
            whole.substring(0, 999),
            "cut short",
            "{\"joints\": [[1]]}",
            "has 1 joints",
            "{}",
            "root needs a model matrix",
            kneeAboveHip.neutralJson(),
            "left_upLeg_joint is not in a T-pose")
        .forEach(
            (text, cause) ->
                assertThatThrownBy(() -> ArkitSkeleton.load(write(text)))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContainingAll("neutral.json: ", cause));
    Random random = new Random(4);
    for (int round = 0; round < 100; round++) {
      char[] text = whole.toCharArray();
      text[random.nextInt(text.length)] = "9e-[]{},\"".charAt(random.nextInt(9));
      try {
        assertThat(
                Arrays.stream(ArkitSkeleton.load(write(new String(text))).scaled(1).sourceRest())
                    .allMatch(Double::isFinite))
            .isTrue();
      } catch (BadInputException e) {
        assertThat(e).hasMessageContaining("neutral.json: ");
      }
    }
  }

  private ArkitSettings write(String neutral) throws IOException {
    return new ArkitSettings(Files.writeString(folder.resolve("neutral.json"), neutral).toString());
  }

  @ParameterizedTest
  @ValueSource(strings = {"offline", "live"})
  void theBodyTakesTheSizeThatTheDeviceSettlesOn(String smoothing) {
    List<Frame> frames = new ArrayList<>();
    for (int frame = 0; frame < 600; frame++) {
      frames.add(
          device.neutralFrame(frame * 16_667L, new Matrix4d().scaling(frame < 10 ? 1 : 0.8)));
    }
    assertThat(solve(frames, "--smoothing", smoothing).motion().skeleton().rest()[1])
        .isCloseTo(0.8 * 0.953, within(0.01));
  }

  private List<Frame> withDropouts() {
    List<Frame> frames = capture(walk);
    for (int frame : new int[] {0, 1, 40, 41, 42, walk.size() - 1}) {
      frames.set(frame, frames.get(frame).with(NOBODY));
    }
    Arrays.fill(joints(frames.get(60)), 0);
    Arrays.fill(joints(frames.get(70)), 16 * 22, 16 * 23, Float.NaN);
    return frames;
  }

  @Test
  void lostFramesAndJointsAreFilledAndMarked() {
    List<Pose> poses = solve(withDropouts()).poses();
    double ifHeld = errors(List.of(walk.get(42)), List.of(walk.get(39))).getAverage();
    assertThat(errors(List.of(walk.get(42)), List.of(poses.get(42))).getAverage())
        .isLessThan(ifHeld / 2);
    assertThat(errors(walk, poses).getAverage()).isLessThan(0.3);
    for (int frame : new int[] {0, 41, 60, walk.size() - 1}) {
      assertThat(poses.get(frame).confidence()).containsOnly(0);
    }
    assertThat(poses.get(70).confidence()[Bone.LEFT_HAND.ordinal()]).isZero();
    assertThat(poses.get(70).confidence()[Bone.LEFT_LOWER_ARM.ordinal()]).isOne();
    assertThat(solve(List.of(withDropouts().get(0))).poses().get(0).root()[1]).isBetween(0.9f, 1f);
  }

  @Test
  void theLiveSolverRestoresToTheSameBits() throws IOException {
    ArkitSkeleton neutral = ArkitSkeleton.load(ArkitSettings.DEFAULTS);
    LiveSolver<Frame> steady = ArkitSolvers.live(neutral, SolveSettings.DEFAULTS);
    LiveSolver<Frame> restored = ArkitSolvers.live(neutral, SolveSettings.DEFAULTS);
    for (Frame frame : withDropouts()) {
      List<Pose> both = new ArrayList<>();
      restored =
          StateIo.restore(
              ArkitSolvers.live(neutral, SolveSettings.DEFAULTS), StateIo.save(restored));
      steady.accept(frame, both::add);
      restored.accept(frame, both::add);
      assertThat(both.get(1).root()).isEqualTo(both.get(0).root());
      assertThat(both.get(1).rotations()).isEqualTo(both.get(0).rotations());
      assertThat(both.get(1).contacts()).isEqualTo(both.get(0).contacts());
    }
  }
}
