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
  /**
   * The limbs' ends come first among the contacts, then their middle joints, and then the trunk.
   */
  private static final int LIMBS = 4;

  static final int SEAT = ContactJoint.SEAT.ordinal();
  static final int BACK = ContactJoint.BACK.ordinal();

  /** A body sits if the cosine between each thigh and the vertical is under this. */
  private static final double SEATED_COSINE = 0.6;

  final UngroundedPose source;
  final Contact[] contacts = new Contact[ContactJoint.COUNT];

  /** The time since the frame before; 0 for the first. */
  double stepSeconds;

  /** The floor's height in source space. */
  double floorHeight;

  /** Whether some part of the body is on the floor. */
  boolean grounded;

  private final Skeleton skeleton;
  private final Quaterniond[] world;

  GroundedFrame(UngroundedPose source, Skeleton skeleton) {
    this.source = source;
    this.skeleton = skeleton;
    world = source.pose().worldRotations();
    Vector3d[] joints = skeleton.positions(new Vector3d(source.pose().root()), world);
    boolean seated = isLevel(Bone.LEFT_UPPER_LEG) && isLevel(Bone.RIGHT_UPPER_LEG);
    for (ContactJoint joint : ContactJoint.ALL) {
      contacts[joint.ordinal()] =
          new Contact(
              joint, joints[joint.bone], joint.depth(world, skeleton), source.evidence(), seated);
    }
  }

  private boolean isLevel(Bone thigh) {
    return world[thigh.ordinal()].transformUnit(new Vector3d(0, 1, 0)).y < SEATED_COSINE;
  }

  long timestampUs() {
    return source.pose().timestampUs();
  }

  Vector3d root() {
    return contacts[SEAT].position;
  }

  /** The height of the body's lowest point. */
  double lowest() {
    double lowest = Double.MAX_VALUE;
    for (Contact contact : contacts) {
      lowest = contact.clearance() < lowest ? contact.clearance() : lowest;
    }
    return lowest;
  }

  /** Moves the body from source space to model space. */
  void standOnFloor() {
    translate(new Vector3d(0, -floorHeight, 0));
  }

  /** Moves the whole body by the correction of the seat or, as far as that is free, of the back. */
  void correctTrunk() {
    translate(
        new Vector3d(contacts[SEAT].correction)
            .fma(1 - contacts[SEAT].lockWeight, contacts[BACK].correction));
  }

  private void translate(Vector3d offset) {
    for (Contact contact : contacts) {
      contact.position.add(offset);
    }
  }

  /**
   * The finished pose with its limbs corrected, and raised if any of it would still be under the
   * floor.
   */
  Pose toPose(boolean correctingLimbs) {
    float[] rotations = source.pose().rotations().clone();
    for (int i = 0; correctingLimbs && i < LIMBS; i++) {
      Contact end = contacts[i];
      Contact middle = contacts[i + LIMBS];
      end.correction.y = Math.max(end.correction.y, -end.clearance());
      middle.correction.y = Math.max(middle.correction.y, -middle.clearance());
      if (end.correction.lengthSquared() + middle.correction.lengthSquared() > 1e-10) {
        LimbIk limb = new LimbIk(ContactJoint.ALL.get(i), world, skeleton);
        limb.correct(middle, end, skeleton);
        limb.store(rotations);
      }
    }
    float[] position = {
      (float) root().x, (float) (root().y - Math.min(0, lowest())), (float) root().z
    };
    int feet =
        (contacts[ContactJoint.LEFT_FOOT.ordinal()].planted ? Pose.LEFT_FOOT_DOWN : 0)
            | (contacts[ContactJoint.RIGHT_FOOT.ordinal()].planted ? Pose.RIGHT_FOOT_DOWN : 0);
    return source.pose().withRoot(position).withRotations(rotations).withContacts(feet);
  }
}
