package org.bonestream.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.skeleton.ArkitJoints;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.PosePart;
import org.bonestream.skeleton.PosePart.ArkitRotations;
import org.bonestream.skeleton.PosePart.ImuFeatures;
import org.bonestream.skeleton.PosePart.PartKind;
import org.bonestream.solve.floor.ContactEvidence;
import org.bonestream.solve.floor.LiveFloor;
import org.bonestream.solve.floor.OfflineFloor;
import org.bonestream.solve.floor.UngroundedPose;
import org.bonestream.testing.SampleFrames;
import org.joml.Matrix3d;
import org.joml.Quaterniond;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A pose's optional parts come through every step that copies the pose. */
class PosePartsTest {
  private static List<PosePart> parts(float value) {
    float[] features = new float[ImuFeatures.COUNT];
    float[] rotations = new float[4 * ArkitJoints.COUNT];
    Arrays.fill(features, value);
    // A turn of 50 degrees from pose to pose, about an axis that is none of the model's.
    Quaterniond rotation = new Quaterniond().rotationAxis(Math.toRadians(50 * value), 1, 2, 3);
    for (int at = 18; at < features.length; at += 9) {
      new Matrix3d().set(rotation).transpose().get(features, at);
    }
    // A quaternion and its negative are one rotation, and a source may give either.
    double sign = (int) value % 2 == 0 ? 1 : -1;
    rotation.set(sign * rotation.x, sign * rotation.y, sign * rotation.z, sign * rotation.w);
    for (int joint = 0; joint < ArkitJoints.COUNT; joint++) {
      Pose.store(rotation, rotations, joint);
    }
    return List.of(new ImuFeatures(features), new ArkitRotations(rotations));
  }

  /** A walk 0.3 m above the floor, in which each pose's parts follow from its index. */
  private static List<Pose> walk() {
    return IntStream.range(0, 60)
        .mapToObj(
            i ->
                TruePose.walking(i / 30.0)
                    .moved(0, 0.3, 0)
                    .pose()
                    .withTimestamp(SampleFrames.us(i))
                    .withParts(parts(i)))
        .toList();
  }

  private static void assertSameParts(List<Pose> actual, List<Pose> expected) {
    assertThat(actual.stream().map(Pose::parts).toList())
        .usingRecursiveComparison()
        .withStrictTypeChecking()
        .isEqualTo(expected.stream().map(Pose::parts).toList());
  }

  private static List<Pose> resample(List<Pose> poses, double fps) {
    FrameInterval interval = new FrameInterval();
    poses.forEach(pose -> interval.add(pose.timestampUs()));
    List<Pose> resampled = new ArrayList<>();
    new Resampler(poses, interval, fps).forEach(resampled::add);
    return resampled;
  }

  /** Calls the codec itself, because a spool keeps a short take in memory and never encodes it. */
  private static <T> List<T> roundTrip(List<T> items, Codec<T> codec) throws IOException {
    List<T> read = new ArrayList<>();
    Stateful reader = io -> io.values(read, codec);
    StateIo.restore(reader, StateIo.save(io -> io.values(items, codec)));
    return read;
  }

  @Test
  void theLiveFloorKeepsThem() {
    LiveFloor floor = new LiveFloor(SolveSettings.DEFAULTS);
    List<Pose> grounded = new ArrayList<>();
    for (Pose pose : walk()) {
      grounded.add(
          floor.place(
              new UngroundedPose(pose, false, ContactEvidence.ofFeet(0, 0)), TruePose.BODY));
    }
    assertThat(grounded.get(30).root()[1]).as("the pose was lowered").isLessThan(1.05f);
    assertSameParts(grounded, walk());
  }

  @Test
  void theOfflineFloorKeepsThem() {
    List<Pose> grounded = new ArrayList<>();
    OfflineFloor floor = new OfflineFloor(TruePose.BODY, grounded::add);
    walk()
        .forEach(
            pose -> floor.accept(new UngroundedPose(pose, false, ContactEvidence.ofFeet(0, 0))));
    floor.end();
    assertThat(grounded.get(30).root()[1]).as("the pose was lowered").isLessThan(1.05f);
    assertSameParts(grounded, walk());
  }

  @Test
  void aChangeOfHemisphereKeepsThem() {
    Pose pose = walk().get(7);
    pose.rotations()[3] = -1;
    Pose aligned = new QuaternionContinuity().align(pose);
    assertThat(aligned.rotations()[3]).isOne();
    assertSameParts(List.of(aligned), List.of(pose));
  }

  @Test
  void theSpoolsCodecKeepsThemAndTheirAbsence() throws IOException {
    List<Pose> poses = new ArrayList<>(walk());
    poses.set(3, poses.get(3).withParts(List.of()));
    assertSameParts(roundTrip(poses, Pose.CODEC), poses);
  }

  @ParameterizedTest
  @EnumSource
  void everyKindIsReadBackAsItself(PartKind kind) throws IOException {
    PosePart part = parts(2).stream().filter(each -> each.kind() == kind).findFirst().orElseThrow();
    assertThat(roundTrip(List.of(part), PosePart.CODEC).get(0))
        .hasSameClassAs(part)
        .usingRecursiveComparison()
        .isEqualTo(part);
  }

  @Test
  void theResamplerKeepsThemAtTheInputsRate() {
    assertSameParts(resample(walk(), 0), walk());
  }

  @Test
  void theResamplerInterpolatesTheirRotationsAsRotations() {
    List<Pose> resampled = resample(walk(), 120);
    assertThat(resampled).hasSize(4 * 59 + 1);
    for (int i = 0; i < resampled.size(); i++) {
      for (PosePart expected : parts(i / 4f)) {
        assertThat(resampled.get(i).part(expected.getClass()).orElseThrow().values())
            .containsExactly(expected.values(), within(1e-3f));
      }
    }
  }

  @Test
  void theResamplerTakesAPartThatOnePoseLacksFromTheNearerPose() {
    Pose with = walk().get(1);
    Pose without = walk().get(2).withParts(List.of());
    List<Pose> resampled = resample(List.of(with, without), 90);
    assertSameParts(resampled, List.of(with, with, without, without));
  }
}
