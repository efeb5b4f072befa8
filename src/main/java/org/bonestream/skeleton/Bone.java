package org.bonestream.skeleton;

import java.util.List;

/**
 * The 17 bones, with the names of the VRM humanoid specification, in the order of the Human3.6M
 * joints. Parents come before their children.
 */
public enum Bone {
  HIPS("hips", -1),
  RIGHT_UPPER_LEG("rightUpperLeg", 0),
  RIGHT_LOWER_LEG("rightLowerLeg", 1),
  RIGHT_FOOT("rightFoot", 2),
  LEFT_UPPER_LEG("leftUpperLeg", 0),
  LEFT_LOWER_LEG("leftLowerLeg", 4),
  LEFT_FOOT("leftFoot", 5),
  SPINE("spine", 0),
  CHEST("chest", 7),
  NECK("neck", 8),
  HEAD("head", 9),
  LEFT_UPPER_ARM("leftUpperArm", 8),
  LEFT_LOWER_ARM("leftLowerArm", 11),
  LEFT_HAND("leftHand", 12),
  RIGHT_UPPER_ARM("rightUpperArm", 8),
  RIGHT_LOWER_ARM("rightLowerArm", 14),
  RIGHT_HAND("rightHand", 15);

  public static final int COUNT = 17;
  public static final List<Bone> ALL = List.of(values());

  private final String label;
  private final int parent;

  Bone(String label, int parent) {
    this.label = label;
    this.parent = parent;
  }

  /** The name in files and messages. */
  public String label() {
    return label;
  }

  /** The parent's index, or -1 for the hips. */
  public int parent() {
    return parent;
  }
}
