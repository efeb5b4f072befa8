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
 * Reads one take's frames as poses that are not yet on the floor. A joint that a frame lacks keeps
 * its last rotation, with no confidence.
 */
final class JointPoses implements Stateful {
  private static final int LEFT_HIP = ArkitJoints.index("left_upLeg");
  private static final int RIGHT_HIP = ArkitJoints.index("right_upLeg");

  private final ArkitSkeleton neutral;
  private final double twistShare;
  private final LimbRolls rolls;
  private final float[] locals = new float[4 * ArkitJoints.COUNT];
  private final float[] root = new float[3];
  private final double[] origin = new double[2];

  /** The body's size over the neutral skeleton's, and the number of frames that showed it. */
  private double meanSize = 1;

  private long sizeCount;
  private boolean seenSomebody;

  /** The size that {@link #skeleton} has. */
  private double scale = 1;

  private Skeleton skeleton;

  JointPoses(ArkitSkeleton neutral, double twistShare) {
    this.neutral = neutral;
    this.twistShare = twistShare;
    rolls = new LimbRolls(neutral);
    skeleton = neutral.scaled(1);
    root[1] = (float) skeleton.rest()[1];
    for (int joint = 0; joint < ArkitJoints.COUNT; joint++) {
      locals[4 * joint + 3] = 1;
    }
  }

  Skeleton skeleton() {
    return skeleton;
  }

  boolean hasSeenSomebody() {
    return seenSomebody;
  }

  boolean hasRolledLimbs() {
    return rolls.any();
  }

  /** Null if the frame shows nobody. */
  @Nullable Pose read(Frame frame) {
    if (!(frame.data() instanceof Frame.Joints data) || data.anchor().length == 0) {
      return null;
    }
    boolean byRows = JointTransform.areByRows(data.joints());
    JointTransform anchor = JointTransform.of(data.anchor(), 0, byRows);
    @Nullable JointTransform[] joints = new JointTransform[ArkitJoints.COUNT];
    for (int joint = 0; joint < joints.length; joint++) {
      joints[joint] = JointTransform.of(data.joints(), JointTransform.NUMBERS * joint, byRows);
    }
    JointTransform left = joints[LEFT_HIP];
    JointTransform right = joints[RIGHT_HIP];
    if (anchor == null || left == null || right == null) {
      return null;
    }
    Vector3d hips = anchor.place(new Vector3d(left.position()).lerp(right.position(), 0.5));
    if (!seenSomebody) {
      origin[0] = hips.x;
      origin[1] = hips.z;
      seenSomebody = true;
    }
    measure(anchor, left, joints[LEFT_HIP + 1]);
    root[0] = (float) (hips.x - origin[0]);
    root[1] = (float) hips.y;
    root[2] = (float) (hips.z - origin[1]);
    rolls.undo(joints);
    turn(anchor, joints);
    float[] confidence = new float[Bone.COUNT];
    for (int bone = 0; bone < Bone.COUNT; bone++) {
      confidence[bone] = joints[ArkitSkeleton.turning(bone)] == null ? 0 : 1;
    }
    return pose(frame.timestampUs(), root.clone(), locals.clone(), confidence);
  }

  /** The last pose again. */
  Pose held(long timestampUs) {
    return pose(timestampUs, root.clone(), locals.clone(), new float[Bone.COUNT]);
  }

  /** A guess for a moment between two poses at which nobody was seen. */
  Pose between(Pose before, Pose after, long timestampUs) {
    double share =
        (double) Math.max(0, timestampUs - before.timestampUs())
            / (double) Math.max(1, after.timestampUs() - before.timestampUs());
    float[] place = new float[3];
    for (int axis = 0; axis < 3; axis++) {
      place[axis] = (float) ((1 - share) * before.root()[axis] + share * after.root()[axis]);
    }
    float[] mixed = new float[locals.length];
    for (int joint = 0; joint < ArkitJoints.COUNT; joint++) {
      Quaterniond from = local(jointRotations(before), joint);
      Pose.store(Quaternions.nlerp(from, local(jointRotations(after), joint), share), mixed, joint);
    }
    return pose(timestampUs, place, mixed, new float[Bone.COUNT]);
  }

  /** The device's estimate of the body's size takes a while to settle, so its mean is used. */
  private void measure(JointTransform anchor, JointTransform hip, @Nullable JointTransform knee) {
    double usual = neutral.position(LEFT_HIP).distance(neutral.position(LEFT_HIP + 1));
    double size =
        knee == null ? 0 : anchor.scale() * hip.position().distance(knee.position()) / usual;
    // A size that no person has comes from a broken frame.
    if (size > 0.2 && size < 3) {
      meanSize += (size - meanSize) / (double) ++sizeCount;
    }
    if (Math.abs(meanSize - scale) > 1e-3) {
      scale = meanSize;
      skeleton = neutral.scaled(scale);
    }
  }

  private void turn(JointTransform anchor, @Nullable JointTransform[] joints) {
    Quaterniond[] world = new Quaterniond[ArkitJoints.COUNT];
    for (int joint = 0; joint < ArkitJoints.COUNT; joint++) {
      if (!ArkitJoints.tracked(joint)) {
        continue;
      }
      Quaterniond above = joint == 0 ? new Quaterniond() : world[ArkitJoints.parent(joint)];
      JointTransform seen = joints[joint];
      Quaterniond before = local(locals, joint);
      if (seen != null) {
        world[joint] = neutral.rotation(joint).conjugate(new Quaterniond()).premul(seen.rotation());
        world[joint].premul(anchor.rotation());
      } else {
        world[joint] = joint == 0 ? anchor.rotation() : above.mul(before, new Quaterniond());
      }
      Quaterniond local = above.conjugate(new Quaterniond()).mul(world[joint]);
      Pose.store(Quaternions.nlerp(before, local, 1), locals, joint);
    }
  }

  private Pose pose(long timestampUs, float[] place, float[] jointLocals, float[] confidence) {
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
    Arrays.setAll(bones, bone -> joints[ArkitSkeleton.turning(bone)]);
    ForearmTwist.shareWristRolls(bones, twistShare);
    return new Pose(
        timestampUs,
        place,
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
    rolls.transfer(io);
    io.floats(locals);
    io.floats(root);
    io.numbers(origin);
    meanSize = io.number(meanSize);
    sizeCount = io.longInteger(sizeCount);
    seenSomebody = io.flag(seenSomebody);
    scale = io.number(scale);
    if (io.isReading()) {
      skeleton = neutral.scaled(scale);
    }
  }
}
