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

/** ARKit's neutral skeleton with its limbs straightened: the T-pose that rotations start from. */
public final class ArkitSkeleton implements Serializable {
  private static final long serialVersionUID = 1;

  private static final String LIMBS =
      "right_upLeg right_leg right_foot left_upLeg left_leg left_foot %s head"
          + " left_arm left_forearm left_hand right_arm right_forearm right_hand";

  /** The joint at which each bone starts. */
  private static final int[] STARTS = joints("spine_2 spine_5 neck_1");

  /** The joint that turns as each bone does: the middle one, but the arms' own for the chest. */
  private static final int[] TURNS = joints("spine_3 spine_7 neck_2");

  /** From the toes' joint down to the sole, in metres. */
  private static final double SOLE = 0.017;

  /** A limb of a T-pose is within 45 degrees of its axis. */
  private static final double LEAST_COSINE = 0.7;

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
      int hip = start(thigh.ordinal());
      Quaterniond turn = straighten(hip, new Vector3d(0, -1, 0), file);
      turn.premul(straighten(hip + 1, new Vector3d(0, -1, 0), file));
      // The foot was flat on the floor, and stays so.
      turn(hip + 2, turn.conjugate());
    }
    for (Bone arm : List.of(Bone.LEFT_UPPER_ARM, Bone.RIGHT_UPPER_ARM)) {
      Vector3d outwards = new Vector3d(arm == Bone.LEFT_UPPER_ARM ? 1 : -1, 0, 0);
      straighten(start(arm.ordinal()), outwards, file);
      straighten(start(arm.ordinal()) + 1, outwards, file);
    }
    Vector3d floor = hipMiddle();
    floor.y = positions[ArkitJoints.index("left_toes")].y - SOLE;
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

  static int start(int bone) {
    return STARTS[bone];
  }

  static int turning(int bone) {
    return TURNS[bone];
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

  /** The 17 bones of a body so many times this one's size, and its 91 joints. */
  Skeleton scaled(double scale) {
    double[] bones = new double[3 * Bone.COUNT];
    double[] joints = new double[3 * ArkitJoints.COUNT];
    for (int axis = 0; axis < 3; axis++) {
      for (int bone = 0; bone < Bone.COUNT; bone++) {
        bones[3 * bone + axis] =
            scale * (bone == 0 ? hipMiddle() : positions[STARTS[bone]]).get(axis);
      }
      for (int joint = 0; joint < ArkitJoints.COUNT; joint++) {
        joints[3 * joint + axis] = scale * positions[joint].get(axis);
      }
    }
    return new Skeleton(bones, joints);
  }

  private Vector3d hipMiddle() {
    return new Vector3d(positions[start(Bone.LEFT_UPPER_LEG.ordinal())])
        .lerp(positions[start(Bone.RIGHT_UPPER_LEG.ordinal())], 0.5);
  }

  /** Points a limb's bone along an axis, and returns the turn that did it. */
  private Quaterniond straighten(int joint, Vector3dc axis, String file) {
    Vector3d bone = positions[joint + 1].sub(positions[joint], new Vector3d());
    if (!(bone.dot(axis) > Math.max(0.01, LEAST_COSINE * bone.length()))) {
      throw new BadInputException(
          file
              + ": "
              + ArkitJoints.NAMES.get(joint)
              + " is not in a T-pose that faces +Z; give the neutral skeleton's model matrices,"
              + " not its local ones");
    }
    Quaterniond turn = new Quaterniond().rotationTo(bone, axis);
    turn(joint, turn);
    return turn;
  }

  private void turn(int top, Quaterniondc turn) {
    Vector3d pivot = new Vector3d(positions[top]);
    // A joint's descendants are the joints right after it.
    for (int joint = top;
        joint == top || (joint < ArkitJoints.COUNT && ArkitJoints.parent(joint) >= top);
        joint++) {
      turn.transformUnit(positions[joint].sub(pivot)).add(pivot);
      rotations[joint].premul(turn);
    }
  }

  private static int[] joints(String trunk) {
    return Stream.of(("hips " + LIMBS.replace("%s", trunk)).split(" "))
        .mapToInt(ArkitJoints::index)
        .toArray();
  }
}
