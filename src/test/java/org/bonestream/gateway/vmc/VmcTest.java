package org.bonestream.gateway.vmc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.bonestream.gateway.GatewaySettings;
import org.bonestream.gateway.SampleMessages;
import org.bonestream.gateway.VmcReceiver;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class VmcTest {
  @AutoClose private final VmcReceiver avatar = new VmcReceiver();
  @AutoClose private final VmcSender sender = sender("");

  VmcTest() throws IOException {}

  @Test
  void aRaisedLeftArmIsUnitysLeftArm() throws IOException {
    Pose pose = Pose.rest(0, Skeleton.STANDARD);
    Quaterniond up = new Quaterniond().rotationZ(Math.PI / 2);
    Pose.store(up, pose.rotations(), Bone.LEFT_UPPER_ARM.ordinal());
    sender.offer("p", SampleMessages.pose("p", pose), 0);
    avatar.receive();
    assertThat(avatar.position("LeftHand").y).isGreaterThan(avatar.position("Head").y + 0.3);
    assertThat(avatar.position("LeftHand").x).isNegative();
    assertThat(avatar.position("RightHand").x).isGreaterThan(0.6);
    assertThat(avatar.position("RightHand").y).isLessThan(avatar.position("Head").y);
    assertThat(avatar.types)
        .isEqualTo(
            Map.of(
                "/VMC/Ext/OK", ",i",
                "/VMC/Ext/T", ",f",
                "/VMC/Ext/Root/Pos", ",sfffffff",
                "/VMC/Ext/Bone/Pos", ",sfffffff"));
  }

  @Test
  void everyJointOfAnyPoseArrivesAtItsMirroredPosition() throws IOException {
    Random random = new Random(7);
    for (int round = 0; round < 20; round++) {
      Pose pose = restPoseAt(random.nextFloat());
      pose.root()[1] = 3; // In the air, where it tells nothing of the performer's size.
      for (int bone = 0; bone < Bone.COUNT; bone++) {
        double[] q = random.doubles(4, -1, 1).toArray();
        Pose.store(new Quaterniond(q[0], q[1], q[2], q[3]).normalize(), pose.rotations(), bone);
      }
      sender.offer("p", SampleMessages.pose("p", pose), 0);
      avatar.receive();
      Vector3d[] joints = Skeleton.STANDARD.positions(pose);
      for (Bone bone : Bone.ALL) {
        String name = bone.name().charAt(0) + bone.label().substring(1);
        Vector3d mirrored = joints[bone.ordinal()].mul(-1, 1, 1);
        assertThat(avatar.position(name).distance(mirrored)).as(name).isLessThan(1e-4);
      }
    }
  }

  @Test
  void aChildStandsOnTheFloorAndStillJumps() throws IOException {
    Pose standing = restPoseAt(0);
    standing.root()[1] *= 0.7f;
    Pose jumping = restPoseAt(0);
    jumping.root()[1] = standing.root()[1] + 0.21f;
    for (int frame = 0; frame < 75; frame++) {
      sender.offer("child", SampleMessages.pose("child", frame < 60 ? standing : jumping), 0);
      avatar.receive();
      double raised =
          avatar.position("LeftFoot").y
              - Skeleton.STANDARD.rest()[3 * Bone.LEFT_FOOT.ordinal() + 1];
      assertThat(raised).isCloseTo(frame < 60 ? 0 : 0.3, within(0.015));
    }
  }

  @Test
  void theFirstToMoveKeepsTheAvatarUntilTheyStop() throws IOException {
    sender.offer("a", SampleMessages.pose("a", restPoseAt(1)), 0);
    sender.offer("b", SampleMessages.pose("b", restPoseAt(2)), VmcSender.HANDOVER_TIMEOUT_NANOS);
    sender.offer(
        "b", SampleMessages.pose("b", restPoseAt(3)), VmcSender.HANDOVER_TIMEOUT_NANOS + 1);
    assertNextIsAt(1);
    assertNextIsAt(3);
  }

  @Test
  void aNamedPerformerIsTheOnlyOneSent() throws IOException {
    try (VmcSender named = sender("b")) {
      named.offer("a", SampleMessages.pose("a", restPoseAt(1)), 0);
      named.offer("b", SampleMessages.pose("b", restPoseAt(2)), 0);
    }
    assertNextIsAt(2);
  }

  private void assertNextIsAt(double z) throws IOException {
    avatar.receive();
    assertThat(avatar.position("Hips").z).isCloseTo(z, within(1e-5));
  }

  private static Pose restPoseAt(float xAndZ) {
    Pose pose = Pose.rest(0, Skeleton.STANDARD);
    pose.root()[0] = xAndZ;
    pose.root()[2] = xAndZ;
    return pose;
  }

  private VmcSender sender(String performer) {
    return new VmcSender(
        new GatewaySettings(
            "127.0.0.1", 0, "", 1, 0, 1, List.of(), List.of(), avatar.address(), performer));
  }
}
