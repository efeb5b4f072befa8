package org.bonestream.solve.floor;

import org.bonestream.math.Ramps;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.skeleton.TwoBoneIk;
import org.joml.Quaterniond;
import org.joml.Quaterniondc;
import org.joml.Vector3d;

/** One leg in one frame. Places are from the root, in metres, with model space's axes. */
final class Leg {
  /** Where the heel and the ball of the foot are along it, in shin lengths from the ankle. */
  private static final double HEEL = -0.08;

  private static final double BALL = 0.26;

  /** A knee that gains less reach than this, in metres a radian, is hardly asked to move. */
  private static final double KNEE_DAMPING = 0.17;

  /** The most of its remaining reach that a leg gives up, so that a knee never snaps straight. */
  private static final double MOST_SLACK = 0.6;

  private final int thighBone;
  private final Quaterniond thighTurn;
  private final Quaterniond shinTurn;
  private final Quaterniond footTurn;
  private final Vector3d hip;
  private final Vector3d thigh;
  private final Vector3d shin;
  private boolean bent;

  final Vector3d ankle;

  /** How far the lowest point of the sole is below the ankle. */
  final double soleDepth;

  /** The log of the odds of being planted, from this frame alone. */
  double evidence;

  boolean planted;

  /** 1 for a planted foot, and falling to 0 as it becomes sure that the foot moves. */
  double grip;

  /** What the foot lock adds to the ankle. */
  final Vector3d correction = new Vector3d();

  Leg(int thighBone, Quaterniond[] world, Skeleton skeleton) {
    this.thighBone = thighBone;
    thighTurn = world[thighBone];
    shinTurn = world[thighBone + 1];
    footTurn = world[thighBone + 2];
    hip = world[0].transformUnit(skeleton.offset(thighBone, new Vector3d()));
    thigh = thighTurn.transformUnit(skeleton.offset(thighBone + 1, new Vector3d()));
    shin = shinTurn.transformUnit(skeleton.offset(thighBone + 2, new Vector3d()));
    ankle = hip.add(thigh, new Vector3d()).add(shin);

    double ankleHeight = skeleton.rest()[3 * (thighBone + 2) + 1];

    Vector3d up = footTurn.transformInverseUnit(new Vector3d(0, 1, 0));
    double tipped = shin.length() * Math.min(HEEL * up.z, BALL * up.z);
    soleDepth = Math.max(ankleHeight * up.y - tipped, ankleHeight / 2);
  }

  /** Raises the correction until the sole is out of the floor. */
  void clearFloor(double rootHeight) {
    double sunk = -(rootHeight + soleHeight() + correction.y);
    correction.y += Math.max(0, sunk);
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
    double wanted = target.length();
    if (length < 1e-3 || wanted < 1e-3) {
      return;
    }
    double leverage = thigh.cross(shin, new Vector3d()).lengthSquared() / (length * length);
    // A leg that must be much shorter gains leverage as it bends.
    leverage += length / 4 * Math.max(0, length - wanted);
    double change = (wanted - length) * leverage / (leverage + KNEE_DAMPING * KNEE_DAMPING);
    double reach =
        length + Math.min(change, MOST_SLACK * (thigh.length() + shin.length() - length));
    double level = target.x * target.x + target.z * target.z;
    double drop = Math.sqrt(Math.max(reach * reach - level, 0));
    target.y += Ramps.ramp(drop / reach, 0.3, 0.6) * (Math.copySign(drop, target.y) - target.y);
    target.normalize(reach);
    Vector3d hinge = thighTurn.transformUnit(new Vector3d(1, 0, 0));
    TwoBoneIk.reach(thigh, shin, hinge, target, thighTurn, shinTurn);
    hip.add(target, ankle);
    bent = true;
  }

  void store(Quaterniondc hips, float[] rotations) {
    if (bent) {
      Quaterniond local = new Quaterniond();
      Pose.store(hips.conjugate(local).mul(thighTurn).normalize(), rotations, thighBone);
      Pose.store(thighTurn.conjugate(local).mul(shinTurn).normalize(), rotations, thighBone + 1);
      Pose.store(shinTurn.conjugate(local).mul(footTurn).normalize(), rotations, thighBone + 2);
    }
  }
}
