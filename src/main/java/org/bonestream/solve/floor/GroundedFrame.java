package org.bonestream.solve.floor;

import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * The working state of one frame in the floor's steps. Lengths are in metres, and the axes are
 * those of model space.
 */
final class GroundedFrame {
  /** How far a joint other than the ankle stays above a floor that the body lies or leans on. */
  private static final double JOINT_RADIUS_METERS = 0.04;

  final UngroundedPose source;
  final Leg[] legs = new Leg[2];
  final Quaterniond hips;

  /** The root in source space. */
  final Vector3d root;

  /** The height of the lowest point other than the feet, relative to the root. */
  final double lowestJoint;

  /** The time since the frame before; 0 for the first. */
  double stepSeconds;

  /** The floor's height in source space. */
  double floorHeight;

  /** Whether some part of the body is on the floor. */
  boolean grounded;

  /** How far the planted feet have drifted in source space since the take began. */
  final Vector3d drift = new Vector3d();

  /**
   * {@link #drift}, low-pass filtered with the time constant for motion across the line of sight.
   */
  final Vector3d lateralDrift = new Vector3d();

  /**
   * {@link #drift}, low-pass filtered with the time constant for motion along the line of sight.
   */
  final Vector3d depthDrift = new Vector3d();

  /** The root in model space. */
  final Vector3d placedRoot = new Vector3d();

  GroundedFrame(UngroundedPose source, Skeleton skeleton) {
    this.source = source;
    Pose pose = source.pose();
    root = new Vector3d(pose.root()[0], pose.root()[1], pose.root()[2]);
    Quaterniond[] world = pose.worldRotations();
    hips = world[0];
    legs[0] = new Leg(Bone.LEFT_UPPER_LEG.ordinal(), world, skeleton);
    legs[1] = new Leg(Bone.RIGHT_UPPER_LEG.ordinal(), world, skeleton);
    double lowest = Math.min(0, Math.min(legs[0].kneeHeight(), legs[1].kneeHeight()));
    double[] heights = new double[Bone.COUNT];
    Vector3d offset = new Vector3d();
    for (int bone = Bone.SPINE.ordinal(); bone < Bone.COUNT; bone++) {
      int parent = Bone.ALL.get(bone).parent();
      heights[bone] =
          heights[parent] + world[parent].transformUnit(skeleton.offset(bone, offset)).y;
      lowest = heights[bone] < lowest ? heights[bone] : lowest;
    }
    lowestJoint = lowest - JOINT_RADIUS_METERS;
  }

  long timestampUs() {
    return source.pose().timestampUs();
  }

  RootMotionSource rootMotion() {
    return source.rootMotion();
  }

  /** The height of the body's lowest point, relative to the root. */
  double lowest() {
    return Math.min(lowestJoint, Math.min(legs[0].soleHeight(), legs[1].soleHeight()));
  }

  /** The ankle's position in source space. */
  Vector3d ankle(int side, Vector3d dest) {
    return root.add(legs[side].ankle, dest);
  }

  /** The horizontal unit direction from a single camera to the performer. */
  Vector3d lineOfSight(Vector3d dest) {
    dest.set(root.x, 0, root.z);
    return dest.lengthSquared() > 1e-6 ? dest.normalize() : dest.set(0, 0, -1);
  }

  /** The finished pose, raised if any of it would be under the floor. */
  Pose toPose() {
    Pose pose = source.pose();
    float[] rotations = pose.rotations().clone();
    legs[0].store(hips, rotations);
    legs[1].store(hips, rotations);
    float[] position = {
      (float) placedRoot.x, (float) Math.max(placedRoot.y, -lowest()), (float) placedRoot.z
    };
    int contacts =
        (legs[0].planted ? Pose.LEFT_FOOT_DOWN : 0) | (legs[1].planted ? Pose.RIGHT_FOOT_DOWN : 0);
    return pose.withRoot(position).withRotations(rotations).withContacts(contacts);
  }
}
