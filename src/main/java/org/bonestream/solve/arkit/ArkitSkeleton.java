package org.bonestream.solve.arkit;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.bonestream.common.BadInputException;
import org.bonestream.skeleton.ArkitJoints;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Skeleton;
import org.joml.Quaterniond;
import org.joml.Quaterniondc;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/**
 * ARKit's neutral skeleton with its limbs straightened. This is the T-pose from which rotations are
 * measured, in model space with the floor at y = 0.
 */
public final class ArkitSkeleton implements Serializable {
  private static final long serialVersionUID = 1;

  /**
   * The joints in the order of {@link Bone} after the hips, with a placeholder for the spine, chest
   * and neck.
   */
  private static final String BONE_JOINT_NAMES =
      "right_upLeg right_leg right_foot left_upLeg left_leg left_foot %s head"
          + " left_arm left_forearm left_hand right_arm right_forearm right_hand";

  /** The joint at which each bone starts. */
  private static final int[] START_JOINTS = joints("spine_2 spine_5 neck_1");

  /**
   * The joint whose rotation each bone takes. Where a bone spans several joints it is the middle
   * one, but the chest takes the parent of the arms.
   */
  private static final int[] ROTATION_JOINTS = joints("spine_3 spine_7 neck_2");

  /** The height of the toes' joint above the sole. */
  private static final double TOE_HEIGHT_METERS = 0.017;

  /** A limb of a T-pose is within 45 degrees of its axis, and this is that angle's cosine. */
  private static final double MIN_LIMB_COSINE = 0.7;

  private final Vector3d[] positions = new Vector3d[ArkitJoints.COUNT];
  private final Quaterniond[] rotations = new Quaterniond[ArkitJoints.COUNT];
  private final boolean builtIn;

  private ArkitSkeleton(List<JointTransform> neutral, String file) {
    builtIn = file.isEmpty();
    for (int joint = 0; joint < ArkitJoints.COUNT; joint++) {
      positions[joint] = new Vector3d(neutral.get(joint).position());
      rotations[joint] = new Quaterniond(neutral.get(joint).rotation());
    }
    for (Bone thigh : List.of(Bone.LEFT_UPPER_LEG, Bone.RIGHT_UPPER_LEG)) {
      int hip = startJoint(thigh.ordinal());
      Quaterniond rotation = straighten(hip, new Vector3d(0, -1, 0), file);
      rotation.premul(straighten(hip + 1, new Vector3d(0, -1, 0), file));
      // The foot was flat on the floor, and stays so.
      rotateSubtree(hip + 2, rotation.conjugate());
    }
    for (Bone arm : List.of(Bone.LEFT_UPPER_ARM, Bone.RIGHT_UPPER_ARM)) {
      Vector3d outwards = new Vector3d(arm == Bone.LEFT_UPPER_ARM ? 1 : -1, 0, 0);
      straighten(startJoint(arm.ordinal()), outwards, file);
      straighten(startJoint(arm.ordinal()) + 1, outwards, file);
    }
    Vector3d floor = hipMiddle();
    floor.y = positions[ArkitJoints.index("left_toes")].y - TOE_HEIGHT_METERS;
    for (Vector3d position : positions) {
      position.sub(floor);
    }
  }

  /** Reads the file that the settings name, if any. The result does not need it again. */
  public static ArkitSkeleton load(ArkitSettings settings) {
    String file = settings.neutral();
    return new ArkitSkeleton(
        file.isEmpty() ? NeutralFiles.builtIn() : NeutralFiles.read(Path.of(file)), file);
  }

  static int startJoint(int bone) {
    return START_JOINTS[bone];
  }

  static int rotationJoint(int bone) {
    return ROTATION_JOINTS[bone];
  }

  boolean isBuiltIn() {
    return builtIn;
  }

  Vector3dc position(int joint) {
    return positions[joint];
  }

  Quaterniondc rotation(int joint) {
    return rotations[joint];
  }

  /** The 17 bones and the 91 joints of a body that is {@code scale} times as large as this one. */
  Skeleton scaled(double scale) {
    double[] bones = new double[3 * Bone.COUNT];
    double[] joints = new double[3 * ArkitJoints.COUNT];
    for (int axis = 0; axis < 3; axis++) {
      for (int bone = 0; bone < Bone.COUNT; bone++) {
        bones[3 * bone + axis] =
            scale * (bone == 0 ? hipMiddle() : positions[START_JOINTS[bone]]).get(axis);
      }
      for (int joint = 0; joint < ArkitJoints.COUNT; joint++) {
        joints[3 * joint + axis] = scale * positions[joint].get(axis);
      }
    }
    return new Skeleton(bones, joints);
  }

  private Vector3d hipMiddle() {
    return new Vector3d(positions[startJoint(Bone.LEFT_UPPER_LEG.ordinal())])
        .lerp(positions[startJoint(Bone.RIGHT_UPPER_LEG.ordinal())], 0.5);
  }

  /** Points a limb's bone along an axis, and returns the rotation that did it. */
  private Quaterniond straighten(int joint, Vector3dc axis, String file) {
    Vector3d bone = positions[joint + 1].sub(positions[joint], new Vector3d());
    if (!(bone.dot(axis) > Math.max(0.01, MIN_LIMB_COSINE * bone.length()))) {
      throw new BadInputException(
          file
              + ": "
              + ArkitJoints.NAMES.get(joint)
              + " is not in a T-pose that faces +Z; give the neutral skeleton's model matrices,"
              + " not its local ones");
    }
    Quaterniond rotation = new Quaterniond().rotationTo(bone, axis);
    rotateSubtree(joint, rotation);
    return rotation;
  }

  private void rotateSubtree(int subtreeRoot, Quaterniondc rotation) {
    Vector3d pivot = new Vector3d(positions[subtreeRoot]);
    // A joint's descendants are the joints right after it.
    for (int joint = subtreeRoot;
        joint == subtreeRoot
            || (joint < ArkitJoints.COUNT && ArkitJoints.parent(joint) >= subtreeRoot);
        joint++) {
      rotation.transformUnit(positions[joint].sub(pivot)).add(pivot);
      rotations[joint].premul(rotation);
    }
  }

  private static int[] joints(String trunk) {
    return Stream.of(("hips " + BONE_JOINT_NAMES.replace("%s", trunk)).split(" "))
        .mapToInt(ArkitJoints::index)
        .toArray();
  }
}
