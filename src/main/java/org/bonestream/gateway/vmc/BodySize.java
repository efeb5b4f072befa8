package org.bonestream.gateway.vmc;

import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.joml.Vector3d;

/**
 * A performer's size, as a multiple of the built-in skeleton's. Pose messages do not state it, but
 * it shows in how high the hips are while the performer stands. The page's figure.js does the same.
 */
final class BodySize {
  private static final int LEFT = Bone.LEFT_FOOT.ordinal();
  private static final int RIGHT = Bone.RIGHT_FOOT.ordinal();
  private static final double ANKLE_METRES = Skeleton.STANDARD.restPosition(LEFT, new Vector3d()).y;

  /** With the hips less far above the lower sole, the body may rest on something else. */
  private static final double STANDING_METRES = 0.8;

  /** No pose counts as further off than this, so a jump hardly changes the size. */
  private static final double MOST_SURPRISE = 0.03;

  private static final int POSES_AVERAGED = 100;
  private static final double SMALLEST = 0.4;
  private static final double LARGEST = 1.4;

  private double size = 1;
  private int count;

  /** Returns the size with this pose taken into account. */
  double update(Pose pose) {
    Vector3d[] joints = Skeleton.STANDARD.positions(pose);
    double legs = joints[0].y - Math.min(joints[LEFT].y, joints[RIGHT].y) + ANKLE_METRES;
    double seen = joints[0].y / legs;
    if (legs > STANDING_METRES && seen > SMALLEST && seen < LARGEST) {
      count = Math.min(count + 1, POSES_AVERAGED);
      double surprise = Math.max(-MOST_SURPRISE, Math.min(MOST_SURPRISE, seen - size));
      size = count == 1 ? seen : size + surprise / count;
    }
    return size;
  }
}
