package org.bonestream.skeleton;

import java.util.ArrayList;
import java.util.List;

/**
 * The 91 joints of ARKit's body tracking, in the order of Apple's {@code
 * ARSkeletonDefinition.defaultBody3D}. Parents come before their children.
 */
public final class ArkitJoints {
  private record ArkitJoint(String name, int parent, boolean tracked) {}

  private static final List<ArkitJoint> ALL = new ArrayList<>();

  static {
    ALL.add(new ArkitJoint("root", -1, true));
    int hips = chain(0, true, "", "hips");
    for (String side : List.of("left_", "right_")) {
      chain(chain(hips, true, side, "upLeg leg foot"), false, side, "toes toesEnd");
    }
    int chest = chain(hips, true, "spine_", "1 2 3 4 5 6 7");
    arm(chest, "left_");
    face(chain(chain(chest, true, "neck_", "1 2 3 4"), true, "", "head"));
    arm(chest, "right_");
  }

  public static final List<String> NAMES = ALL.stream().map(ArkitJoint::name).toList();
  public static final int COUNT = NAMES.size();

  private ArkitJoints() {}

  /** The parent's index, or -1 for the root. */
  public static int parent(int joint) {
    return ALL.get(joint).parent;
  }

  /** False for toes, fingers and the face, which only follow their parents. */
  public static boolean tracked(int joint) {
    return ALL.get(joint).tracked;
  }

  /** The index of a joint such as {@code left_hand}, named without its {@code _joint}. */
  public static int index(String shortName) {
    int index = NAMES.indexOf(shortName + "_joint");
    if (index < 0) {
      throw new IllegalArgumentException("ARKit has no joint " + shortName);
    }
    return index;
  }

  private static void arm(int chest, String side) {
    int hand = chain(chest, true, side, "shoulder_1 arm forearm hand");
    for (String finger : List.of("Index", "Mid", "Pinky", "Ring")) {
      chain(hand, false, side + "hand" + finger, "Start _1 _2 _3 End");
    }
    chain(hand, false, side + "handThumb", "Start _1 _2 End");
  }

  private static void face(int head) {
    chain(head, false, "", "jaw chin");
    eye(head, "left_eye");
    chain(head, false, "", "nose");
    eye(head, "right_eye");
  }

  private static void eye(int head, String name) {
    int eye = chain(head, false, "", name);
    for (String part : List.of("LowerLid", "UpperLid", "ball")) {
      chain(eye, false, name, part);
    }
  }

  /** Adds joints that are each the child of the one before, and returns the index of the last. */
  private static int chain(int parent, boolean tracked, String prefix, String names) {
    int last = parent;
    for (String name : names.split(" ", -1)) {
      ALL.add(new ArkitJoint(prefix + name + "_joint", last, tracked));
      last = ALL.size() - 1;
    }
    return last;
  }
}
