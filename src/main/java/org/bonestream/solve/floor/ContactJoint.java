package org.bonestream.solve.floor;

import java.util.List;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Skeleton;
import org.joml.Quaterniondc;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/** The joints on which a body may rest. A limb's left one is followed by its right one. */
public enum ContactJoint {
  LEFT_FOOT(Bone.LEFT_FOOT, 0),
  RIGHT_FOOT(Bone.RIGHT_FOOT, 0),
  LEFT_HAND(Bone.LEFT_HAND, 0.03),
  RIGHT_HAND(Bone.RIGHT_HAND, 0.03),
  LEFT_KNEE(Bone.LEFT_LOWER_LEG, 0.05),
  RIGHT_KNEE(Bone.RIGHT_LOWER_LEG, 0.05),
  LEFT_ELBOW(Bone.LEFT_LOWER_ARM, 0.04),
  RIGHT_ELBOW(Bone.RIGHT_LOWER_ARM, 0.04),
  SEAT(Bone.HIPS, 0.09),
  BACK(Bone.CHEST, 0.09),
  HEAD(Bone.HEAD, 0.07);

  public static final List<ContactJoint> ALL = List.of(values());
  public static final int COUNT = ALL.size();

  /** How far the heel is in front of the ankle, in shin lengths. */
  private static final double HEEL_OFFSET = -0.08;

  /** How far the ball of the foot is in front of the ankle, in shin lengths. */
  private static final double BALL_OFFSET = 0.26;

  /** The index of the bone that starts at this joint. */
  public final int bone;

  private final double radiusMeters;

  ContactJoint(Bone bone, double radiusMeters) {
    this.bone = bone.ordinal();
    this.radiusMeters = radiusMeters;
  }

  /**
   * The height of the body's lowest point, given each joint's position and each bone's rotation.
   */
  public static double lowest(Vector3dc[] joints, Quaterniondc[] world, Skeleton skeleton) {
    double lowest = Double.MAX_VALUE;
    for (ContactJoint joint : ALL) {
      double height = joints[joint.bone].y() - joint.depth(world, skeleton);
      lowest = height < lowest ? height : lowest;
    }
    return lowest;
  }

  public boolean isFoot() {
    return this == LEFT_FOOT || this == RIGHT_FOOT;
  }

  /**
   * How far the body's surface reaches below the joint, in metres, given each bone's rotation with
   * +Y up.
   */
  public double depth(Quaterniondc[] world, Skeleton skeleton) {
    double[] rest = skeleton.rest();
    if (!isFoot()) {
      return radiusMeters * rest[1];
    }
    double ankleHeight = rest[3 * bone + 1];
    double shin = rest[3 * (bone - 1) + 1] - ankleHeight;
    Vector3d up = world[bone].transformInverseUnit(new Vector3d(0, 1, 0));
    double pitchOffset = shin * Math.min(HEEL_OFFSET * up.z, BALL_OFFSET * up.z);
    return Math.max(ankleHeight * up.y - pitchOffset, ankleHeight / 2);
  }
}
