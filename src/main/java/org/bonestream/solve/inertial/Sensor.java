package org.bonestream.solve.inertial;

import java.util.List;
import org.bonestream.skeleton.Bone;
import org.joml.Vector3d;

/** The six sensors, in the order of a message. */
public enum Sensor {
  LEFT_FOREARM("left forearm", Bone.LEFT_LOWER_ARM),
  RIGHT_FOREARM("right forearm", Bone.RIGHT_LOWER_ARM),
  LEFT_SHIN("left lower leg", Bone.LEFT_LOWER_LEG),
  RIGHT_SHIN("right lower leg", Bone.RIGHT_LOWER_LEG),
  HEAD("head", Bone.HEAD),
  PELVIS("pelvis", Bone.HIPS);

  public static final int COUNT = 6;
  public static final List<Sensor> ALL = List.of(values());

  /** The number of sensors on limbs. They come first, left before right. */
  public static final int LIMBS = 4;

  /** The number of sensors on arms. They come before those on legs. */
  public static final int ARMS = 2;

  /** The pelvis's index. */
  public static final int ROOT = 5;

  private final String label;
  private final Bone bone;

  Sensor(String label, Bone bone) {
    this.label = label;
    this.bone = bone;
  }

  public static String label(int sensor) {
    return ALL.get(sensor).label;
  }

  /** The index of the bone that carries a sensor. */
  public static int bone(int sensor) {
    return ALL.get(sensor).bone.ordinal();
  }

  /** 1 for a left limb, which is towards +X, and -1 for a right one. */
  public static int side(int limb) {
    return limb % 2 == 0 ? 1 : -1;
  }

  /** The unit direction of a limb in the T-pose, away from the body. */
  public static Vector3d axis(int limb) {
    return limb < ARMS ? new Vector3d(side(limb), 0, 0) : new Vector3d(0, -1, 0);
  }

  /** The axis, in the T-pose, about which a positive rotation bends a limb's elbow or knee. */
  public static Vector3d hinge(int limb) {
    return limb < ARMS ? new Vector3d(0, -side(limb), 0) : new Vector3d(1, 0, 0);
  }
}
