package org.bonestream.solve.floor;

import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.skeleton.TwoBoneIk;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Inverse kinematics for one arm or leg in one frame. Vectors are in metres, along the axes of
 * model space.
 */
final class LimbIk {
  /**
   * The damping of the middle joint's inverse kinematics, in metres per radian. A joint that gains
   * less reach than this by rotating is hardly moved.
   */
  private static final double BEND_DAMPING = 0.17;

  /** The same for the swivel about the line from the limb's start to its end. */
  private static final double SWIVEL_DAMPING = 0.08;

  /** A limb uses at most this fraction of its remaining reach, so that it never snaps straight. */
  private static final double MAX_EXTENSION_FRACTION = 0.6;

  private final int upperBone;
  private final Quaterniond[] world;
  private final Vector3d upper;
  private final Vector3d lower;

  /** Its methods change the world rotations in place. The hand or foot keeps its own. */
  LimbIk(ContactJoint end, Quaterniond[] world, Skeleton skeleton) {
    upperBone = end.bone - 2;
    this.world = world;
    upper = world[upperBone].transformUnit(skeleton.offset(upperBone + 1, new Vector3d()));
    lower = world[upperBone + 1].transformUnit(skeleton.offset(upperBone + 2, new Vector3d()));
  }

  /**
   * Moves the end by its correction, and the middle joint as far towards its own as it then can go.
   */
  void correct(Contact middle, Contact end, Skeleton skeleton) {
    Vector3d target = reachableTarget(end.correction);
    Vector3d hinge =
        upperBone == Bone.LEFT_UPPER_ARM.ordinal()
            ? new Vector3d(0, -1, 0)
            : upperBone == Bone.RIGHT_UPPER_ARM.ordinal()
                ? new Vector3d(0, 1, 0)
                : new Vector3d(1, 0, 0);
    TwoBoneIk.reach(
        upper,
        lower,
        world[upperBone].transformUnit(hinge),
        target,
        world[upperBone],
        world[upperBone + 1]);
    Vector3d moved = world[upperBone].transformUnit(skeleton.offset(upperBone + 1, new Vector3d()));
    if (middle.correction.lengthSquared() > 0) {
      Vector3d axis = Vectors.normalizeOrKeep(new Vector3d(target));
      Vector3d tangent = axis.cross(moved, new Vector3d());
      Vector3d wanted =
          upper.sub(moved, new Vector3d()).mul(middle.lockWeight).add(middle.correction);
      double half =
          wanted.dot(tangent) / (tangent.lengthSquared() + SWIVEL_DAMPING * SWIVEL_DAMPING) / 2;
      Quaterniond swivel =
          new Quaterniond(half * axis.x, half * axis.y, half * axis.z, 1).normalize();
      world[upperBone].premul(swivel);
      world[upperBone + 1].premul(swivel);
      swivel.transformUnit(moved);
    }
    middle.position.add(moved).sub(upper);
    end.position.add(target).sub(upper).sub(lower);
  }

  /**
   * From the limb's start. In a nearly straight limb a centimetre of reach is tens of degrees, so
   * there the height gives way instead.
   */
  private Vector3d reachableTarget(Vector3d correction) {
    Vector3d now = upper.add(lower, new Vector3d());
    Vector3d target = now.add(correction, new Vector3d());
    double length = now.length();
    double targetLength = target.length();
    if (length < 1e-3 || targetLength < 1e-3) {
      return now;
    }
    double leverage = upper.cross(lower, new Vector3d()).lengthSquared() / (length * length);
    // A limb that must be much shorter gains leverage as it bends.
    leverage += length / 4 * Math.max(0, length - targetLength);
    double change = (targetLength - length) * leverage / (leverage + BEND_DAMPING * BEND_DAMPING);
    double reach =
        length
            + Math.min(change, MAX_EXTENSION_FRACTION * (upper.length() + lower.length() - length));
    double horizontalSquared = target.x * target.x + target.z * target.z;
    double drop = Math.sqrt(Math.max(reach * reach - horizontalSquared, 0));
    target.y += Ramps.ramp(drop / reach, 0.3, 0.6) * (Math.copySign(drop, target.y) - target.y);
    return target.normalize(reach);
  }

  /** Writes the limb's three local rotations. */
  void store(float[] rotations) {
    Quaterniond local = new Quaterniond();
    for (int bone = upperBone; bone < upperBone + 3; bone++) {
      Pose.store(
          world[Bone.ALL.get(bone).parent()].conjugate(local).mul(world[bone]).normalize(),
          rotations,
          bone);
    }
  }
}
