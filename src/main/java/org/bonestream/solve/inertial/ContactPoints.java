package org.bonestream.solve.inertial;

import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Skeleton;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * The points of the posed standard body that can touch the floor, in metres. Foot 0 is the left.
 */
public final class ContactPoints {
  private static final double ANKLE_HEIGHT_METERS =
      Skeleton.STANDARD.restPosition(Bone.LEFT_FOOT.ordinal(), new Vector3d()).y;

  /** The distance from the centre of a knee, hip or wrist to the skin. */
  private static final double JOINT_RADIUS_METERS = 0.06;

  private final Quaterniond[] world;
  private final Vector3d[] joints = new Vector3d[Bone.COUNT];

  /** Poses the body by its 17 world rotations. */
  public ContactPoints(Vector3d root, Quaterniond[] world) {
    this.world = world;
    joints[0] = root;
    for (int bone = 1; bone < Bone.COUNT; bone++) {
      int parent = Bone.ALL.get(bone).parent();
      Vector3d offset = Skeleton.STANDARD.offset(bone, new Vector3d());
      joints[bone] = world[parent].transformUnit(offset).add(joints[parent]);
    }
  }

  public Vector3d joint(int bone) {
    return new Vector3d(joints[bone]);
  }

  public Vector3d ankle(int foot) {
    return joint(bone(foot));
  }

  public Vector3d heel(int foot) {
    return onSole(foot, -0.04);
  }

  public Vector3d ball(int foot) {
    return onSole(foot, 0.12);
  }

  public double height(int foot) {
    return Math.min(heel(foot).y, ball(foot).y);
  }

  /** The height of the lowest point, which for someone who kneels or lies is no foot. */
  public double lowest() {
    double lowest = Math.min(height(0), height(1));
    for (Vector3d joint : joints) {
      lowest = Math.min(lowest, joint.y - JOINT_RADIUS_METERS);
    }
    return lowest;
  }

  private Vector3d onSole(int foot, double forward) {
    return world[bone(foot)]
        .transformUnit(new Vector3d(0, -ANKLE_HEIGHT_METERS, forward))
        .add(ankle(foot));
  }

  private static int bone(int foot) {
    return (foot == 0 ? Bone.LEFT_FOOT : Bone.RIGHT_FOOT).ordinal();
  }
}
