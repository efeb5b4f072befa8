package org.bonestream.solve.floor;

import org.bonestream.math.Ramps;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.skeleton.TwoBoneIk;
import org.joml.Quaterniond;
import org.joml.Quaterniondc;
import org.joml.Vector3d;

/**
 * One leg in one frame. Positions are relative to the root, in metres, along the axes of model
 * space.
 */
final class Leg {
  /** How far the heel is in front of the ankle, in shin lengths. */
  private static final double HEEL_OFFSET = -0.08;

  /** How far the ball of the foot is in front of the ankle, in shin lengths. */
  private static final double BALL_OFFSET = 0.26;

  /**
   * The damping of the knee's inverse kinematics, in metres per radian. A knee that gains less
   * reach than this by rotating is hardly moved.
   */
  private static final double KNEE_DAMPING = 0.17;

  /**
   * A leg uses at most this fraction of its remaining reach, so that a knee never snaps straight.
   */
  private static final double MAX_EXTENSION_FRACTION = 0.6;

  private final int thighBone;
  private final Quaterniond thighRotation;
  private final Quaterniond shinRotation;
  private final Quaterniond footRotation;
  private final Vector3d hip;
  private final Vector3d thigh;
  private final Vector3d shin;
  private boolean corrected;

  final Vector3d ankle;

  /** How far the lowest point of the sole is below the ankle. */
  final double soleDepth;

  /** The log odds of being planted, from this frame alone. */
  double evidence;

  boolean planted;

  /**
   * The weight of the foot lock: 1 for a planted foot, falling to 0 as it becomes sure that the
   * foot moves.
   */
  double lockWeight;

  /** What the foot lock adds to the ankle. */
  final Vector3d correction = new Vector3d();

  Leg(int thighBone, Quaterniond[] world, Skeleton skeleton) {
    this.thighBone = thighBone;
    thighRotation = world[thighBone];
    shinRotation = world[thighBone + 1];
    footRotation = world[thighBone + 2];
    hip = world[0].transformUnit(skeleton.offset(thighBone, new Vector3d()));
    thigh = thighRotation.transformUnit(skeleton.offset(thighBone + 1, new Vector3d()));
    shin = shinRotation.transformUnit(skeleton.offset(thighBone + 2, new Vector3d()));
    ankle = hip.add(thigh, new Vector3d()).add(shin);

    double ankleHeight = skeleton.rest()[3 * (thighBone + 2) + 1];

    Vector3d up = footRotation.transformInverseUnit(new Vector3d(0, 1, 0));
    double pitchOffset = shin.length() * Math.min(HEEL_OFFSET * up.z, BALL_OFFSET * up.z);
    soleDepth = Math.max(ankleHeight * up.y - pitchOffset, ankleHeight / 2);
  }

  /** Raises the correction until the sole is out of the floor. */
  void clearFloor(double rootHeight) {
    double penetration = -(rootHeight + soleHeight() + correction.y);
    correction.y += Math.max(0, penetration);
  }

  double kneeHeight() {
    return hip.y + thigh.y;
  }

  double soleHeight() {
    return ankle.y - soleDepth;
  }

  /**
   * Moves the ankle by the correction, and keeps the foot's rotation in the world. Near a straight
   * knee a centimetre of reach is tens of degrees, so there the height gives way instead.
   */
  void applyCorrection() {
    if (correction.lengthSquared() < 1e-12) {
      return;
    }
    Vector3d target = ankle.sub(hip, new Vector3d());
    double length = target.length();
    target.add(correction);
    double targetLength = target.length();
    if (length < 1e-3 || targetLength < 1e-3) {
      return;
    }
    double leverage = thigh.cross(shin, new Vector3d()).lengthSquared() / (length * length);
    // A leg that must be much shorter gains leverage as it bends.
    leverage += length / 4 * Math.max(0, length - targetLength);
    double change = (targetLength - length) * leverage / (leverage + KNEE_DAMPING * KNEE_DAMPING);
    double reach =
        length
            + Math.min(change, MAX_EXTENSION_FRACTION * (thigh.length() + shin.length() - length));
    double horizontalSquared = target.x * target.x + target.z * target.z;
    double drop = Math.sqrt(Math.max(reach * reach - horizontalSquared, 0));
    target.y += Ramps.ramp(drop / reach, 0.3, 0.6) * (Math.copySign(drop, target.y) - target.y);
    target.normalize(reach);
    Vector3d hinge = thighRotation.transformUnit(new Vector3d(1, 0, 0));
    TwoBoneIk.reach(thigh, shin, hinge, target, thighRotation, shinRotation);
    hip.add(target, ankle);
    corrected = true;
  }

  /** Writes the leg's local rotations, if the correction changed them. */
  void store(Quaterniondc hips, float[] rotations) {
    if (corrected) {
      Quaterniond local = new Quaterniond();
      Pose.store(hips.conjugate(local).mul(thighRotation).normalize(), rotations, thighBone);
      Pose.store(
          thighRotation.conjugate(local).mul(shinRotation).normalize(), rotations, thighBone + 1);
      Pose.store(
          shinRotation.conjugate(local).mul(footRotation).normalize(), rotations, thighBone + 2);
    }
  }
}
