package org.bonestream.solve.inertial;

import java.util.List;
import org.bonestream.skeleton.Bone;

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

  /** The first four are on limbs, left before right. */
  public static final int LIMBS = 4;

  /** The pelvis's index. */
  public static final int ROOT = 5;

  private final String label;
  private final Bone bone;

  Sensor(String label, Bone bone) {
    this.label = label;
    this.bone = bone;
  }

  static String label(int sensor) {
    return ALL.get(sensor).label;
  }

  /** The index of the bone that carries a sensor. */
  public static int bone(int sensor) {
    return ALL.get(sensor).bone.ordinal();
  }

  static int opposite(int sensor) {
    return sensor < LIMBS ? sensor ^ 1 : sensor;
  }
}
