package org.bonestream.solve.arkit;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.bonestream.capture.Frame;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Quaternions;
import org.bonestream.skeleton.ArkitJoints;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.ForearmTwist;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.PosePart.ArkitRotations;
import org.bonestream.skeleton.Skeleton;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.jspecify.annotations.Nullable;

/**
 * Reads one take's ARKit frames as poses that are not yet on the floor. A joint that a frame lacks
 * keeps its last rotation, with no confidence.
 */
final class ArkitPoseReader implements Stateful {
  private static final int LEFT_HIP = ArkitJoints.index("left_upLeg");
  private static final int RIGHT_HIP = ArkitJoints.index("right_upLeg");

  private final ArkitSkeleton neutral;
  private final double twistShare;
  private final LimbRollRepair rollRepair;
  private final float[] localRotations = new float[4 * ArkitJoints.COUNT];
  private final float[] root = new float[3];

  /** The x and z of the hips in the first tracked frame, in ARKit's world space. */
  private final double[] origin = new double[2];

  /** The mean of the body's size, relative to the neutral skeleton's. */
  private double meanSize = 1;

  /** The number of frames in {@link #meanSize}. */
  private long sizeCount;

  private boolean personSeen;

  /** The relative size at which {@link #skeleton} was built. */
  private double scale = 1;

  private Skeleton skeleton;

  ArkitPoseReader(ArkitSkeleton neutral, double twistShare) {
    this.neutral = neutral;
    this.twistShare = twistShare;
    rollRepair = new LimbRollRepair(neutral);
    skeleton = neutral.scaled(1);
    root[1] = (float) skeleton.rest()[1];
    for (int joint = 0; joint < ArkitJoints.COUNT; joint++) {
      localRotations[4 * joint + 3] = 1;
    }
  }

  Skeleton skeleton() {
    return skeleton;
  }

  boolean hasSeenPerson() {
    return personSeen;
  }

  boolean hasRolledLimbs() {
    return rollRepair.anyRolled();
  }

  /** Returns the frame's pose, or null if it shows nobody. */
  @Nullable Pose read(Frame frame) {
    if (!(frame.data() instanceof Frame.Joints data) || data.anchor().length == 0) {
      return null;
    }
    boolean rowMajor = JointTransform.areRowMajor(data.joints());
    JointTransform anchor = JointTransform.of(data.anchor(), 0, rowMajor);
    @Nullable JointTransform[] joints = new JointTransform[ArkitJoints.COUNT];
    for (int joint = 0; joint < joints.length; joint++) {
      joints[joint] =
          JointTransform.of(data.joints(), JointTransform.MATRIX_SIZE * joint, rowMajor);
    }
    JointTransform left = joints[LEFT_HIP];
    JointTransform right = joints[RIGHT_HIP];
    if (anchor == null || left == null || right == null) {
      return null;
    }
    Vector3d hips =
        anchor.transformPoint(new Vector3d(left.position()).lerp(right.position(), 0.5));
    if (!personSeen) {
      origin[0] = hips.x;
      origin[1] = hips.z;
      personSeen = true;
    }
    measureSize(anchor, left, joints[LEFT_HIP + 1]);
    root[0] = (float) (hips.x - origin[0]);
    root[1] = (float) hips.y;
    root[2] = (float) (hips.z - origin[1]);
    rollRepair.repair(joints);
    updateRotations(anchor, joints);
    float[] confidence = new float[Bone.COUNT];
    for (int bone = 0; bone < Bone.COUNT; bone++) {
      confidence[bone] = joints[ArkitSkeleton.rotationJoint(bone)] == null ? 0 : 1;
    }
    return pose(frame.timestampUs(), root.clone(), localRotations.clone(), confidence);
  }

  /** Repeats the last pose, with no confidence. */
  Pose held(long timestampUs) {
    return pose(timestampUs, root.clone(), localRotations.clone(), new float[Bone.COUNT]);
  }

  /** Interpolates two poses, with no confidence, for a time at which nobody was tracked. */
  Pose interpolate(Pose before, Pose after, long timestampUs) {
    double fraction =
        (double) Math.max(0, timestampUs - before.timestampUs())
            / (double) Math.max(1, after.timestampUs() - before.timestampUs());
    float[] position = new float[3];
    for (int axis = 0; axis < 3; axis++) {
      position[axis] =
          (float) ((1 - fraction) * before.root()[axis] + fraction * after.root()[axis]);
    }
    float[] interpolated = new float[localRotations.length];
    for (int joint = 0; joint < ArkitJoints.COUNT; joint++) {
      Quaterniond from = local(jointRotations(before), joint);
      Pose.store(
          Quaternions.nlerp(from, local(jointRotations(after), joint), fraction),
          interpolated,
          joint);
    }
    return pose(timestampUs, position, interpolated, new float[Bone.COUNT]);
  }

  /**
   * Updates the mean size from the thigh's length. The device's own estimate takes a while to
   * settle.
   */
  private void measureSize(
      JointTransform anchor, JointTransform hip, @Nullable JointTransform knee) {
    double neutralLength = neutral.position(LEFT_HIP).distance(neutral.position(LEFT_HIP + 1));
    double size =
        knee == null
            ? 0
            : anchor.scale() * hip.position().distance(knee.position()) / neutralLength;
    // A size that no person has comes from a broken frame.
    if (size > 0.2 && size < 3) {
      meanSize += (size - meanSize) / (double) ++sizeCount;
    }
    if (Math.abs(meanSize - scale) > 1e-3) {
      scale = meanSize;
      skeleton = neutral.scaled(scale);
    }
  }

  private void updateRotations(JointTransform anchor, @Nullable JointTransform[] joints) {
    Quaterniond[] world = new Quaterniond[ArkitJoints.COUNT];
    for (int joint = 0; joint < ArkitJoints.COUNT; joint++) {
      if (!ArkitJoints.tracked(joint)) {
        continue;
      }
      Quaterniond parentWorld = joint == 0 ? new Quaterniond() : world[ArkitJoints.parent(joint)];
      JointTransform transform = joints[joint];
      Quaterniond before = local(localRotations, joint);
      if (transform != null) {
        world[joint] =
            neutral.rotation(joint).conjugate(new Quaterniond()).premul(transform.rotation());
        world[joint].premul(anchor.rotation());
      } else {
        world[joint] = joint == 0 ? anchor.rotation() : parentWorld.mul(before, new Quaterniond());
      }
      Quaterniond local = parentWorld.conjugate(new Quaterniond()).mul(world[joint]);
      Pose.store(Quaternions.nlerp(before, local, 1), localRotations, joint);
    }
  }

  private Pose pose(long timestampUs, float[] position, float[] jointLocals, float[] confidence) {
    Quaterniond[] joints = new Quaterniond[ArkitJoints.COUNT];
    for (int joint = 0; joint < ArkitJoints.COUNT; joint++) {
      if (ArkitJoints.tracked(joint)) {
        joints[joint] = local(jointLocals, joint);
        if (joint > 0) {
          joints[joint].premul(joints[ArkitJoints.parent(joint)]);
        }
      }
    }
    Quaterniond[] bones = new Quaterniond[Bone.COUNT];
    Arrays.setAll(bones, bone -> joints[ArkitSkeleton.rotationJoint(bone)]);
    ForearmTwist.distributeTwist(bones, twistShare);
    return new Pose(
        timestampUs,
        position,
        Pose.localRotations(bones),
        confidence,
        0,
        List.of(new ArkitRotations(jointLocals)));
  }

  private static float[] jointRotations(Pose pose) {
    return pose.part(ArkitRotations.class).orElseThrow().values();
  }

  private static Quaterniond local(float[] rotations, int joint) {
    int at = 4 * joint;
    return new Quaterniond(rotations[at], rotations[at + 1], rotations[at + 2], rotations[at + 3]);
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    rollRepair.transfer(io);
    io.floats(localRotations);
    io.floats(root);
    io.numbers(origin);
    meanSize = io.number(meanSize);
    sizeCount = io.longInteger(sizeCount);
    personSeen = io.flag(personSeen);
    scale = io.number(scale);
    if (io.isReading()) {
      skeleton = neutral.scaled(scale);
    }
  }
}
