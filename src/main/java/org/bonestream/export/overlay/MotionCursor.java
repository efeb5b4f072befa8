package org.bonestream.export.overlay;

import java.util.Iterator;
import org.bonestream.math.Quaternions;
import org.bonestream.math.Vectors;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.joml.Quaterniond;

/** Plays a take forwards, and interpolates between its poses as a player of its files does. */
final class MotionCursor {
  private final Skeleton skeleton;
  private final Iterator<Pose> poses;
  private Pose before;
  private Pose after;

  MotionCursor(Motion motion) {
    skeleton = motion.skeleton();
    poses = motion.poses().iterator();
    before = poses.next();
    after = before;
  }

  /** Times must not fall. Outside the take, its first or last pose is held. */
  StickFigure at(long timeUs) {
    while (after.timestampUs() < timeUs && poses.hasNext()) {
      before = after;
      after = poses.next();
    }
    if (timeUs >= after.timestampUs() || timeUs <= before.timestampUs()) {
      return new StickFigure(skeleton, timeUs >= after.timestampUs() ? after : before);
    }
    float fraction =
        (float) (timeUs - before.timestampUs())
            / (float) (after.timestampUs() - before.timestampUs());
    float[] rotations = new float[4 * Bone.COUNT];
    for (int bone = 0; bone < Bone.COUNT; bone++) {
      Pose.store(
          Quaternions.slerp(
              before.rotation(bone, new Quaterniond()),
              after.rotation(bone, new Quaterniond()),
              fraction),
          rotations,
          bone);
    }
    return new StickFigure(
        skeleton,
        (fraction < 0.5 ? before : after)
            .withRoot(Vectors.lerp(before.root(), after.root(), fraction))
            .withRotations(rotations));
  }
}
