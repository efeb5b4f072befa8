package org.bonestream.solve.floor;

import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** One frame as the floor's steps work on it. Lengths are metres, and axes are model space's. */
final class GroundedFrame {
  /** How far a joint other than the ankle stays above a floor that the body lies or leans on. */
  private static final double FLESH = 0.04;

  final UngroundedPose source;
  final Leg[] legs = new Leg[2];
  final Quaterniond hips;

  /** As the source gave it. */
  final Vector3d root;

  /** From the root to the lowest point of all but the feet. */
  final double lowestJoint;

  /** Since the frame before; 0 for the first. */
  double seconds;

  /** The floor's height in the source's space. */
  double floor;

  /** Whether some part of the body is on the floor. */
  boolean grounded;

  /** How far the planted feet have slid in the source's space since the take began. */
  final Vector3d slid = new Vector3d();

  /** {@link #slid}, smoothed over the times for which the feet are believed. */
  final Vector3d slidAcross = new Vector3d();

  final Vector3d slidAlong = new Vector3d();

  /** The root in the result's space. */
  final Vector3d placed = new Vector3d();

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
    lowestJoint = lowest - FLESH;
  }

  long timestampUs() {
    return source.pose().timestampUs();
  }

  RootMotionSource travel() {
    return source.travel();
  }

  /** From the root to the lowest point of the body. */
  double lowest() {
    return Math.min(lowestJoint, Math.min(legs[0].soleHeight(), legs[1].soleHeight()));
  }

  /** The ankle in the source's space. */
  Vector3d ankle(int side, Vector3d dest) {
    return root.add(legs[side].ankle, dest);
  }

  /** The level unit direction in which a single camera looks at the performer. */
  Vector3d sight(Vector3d dest) {
    dest.set(root.x, 0, root.z);
    return dest.lengthSquared() > 1e-6 ? dest.normalize() : dest.set(0, 0, -1);
  }

  /** The finished pose, raised if any of it would be under the floor. */
  Pose toPose() {
    Pose pose = source.pose();
    float[] rotations = pose.rotations().clone();
    legs[0].store(hips, rotations);
    legs[1].store(hips, rotations);
    float[] at = {(float) placed.x, (float) Math.max(placed.y, -lowest()), (float) placed.z};
    int contacts =
        (legs[0].planted ? Pose.LEFT_FOOT_DOWN : 0) | (legs[1].planted ? Pose.RIGHT_FOOT_DOWN : 0);
    return pose.withRoot(at).withRotations(rotations).withContacts(contacts);
  }
}
