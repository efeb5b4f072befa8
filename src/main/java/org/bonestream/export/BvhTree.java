package org.bonestream.export;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.bonestream.rig.OffsetHierarchy;
import org.bonestream.rig.Rig;
import org.bonestream.skeleton.ArkitJoints;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Skeleton;
import org.joml.Vector3d;
import org.joml.Vector3dc;
import org.jspecify.annotations.Nullable;

/**
 * The hierarchy of a BVH file. The root's offset is zero, so it does not matter whether a reader
 * adds it to the root's position channels.
 *
 * @param joints parents first; the first is the root
 * @param unitsPerMeter the file's unit; 100 for centimetres
 * @param rotationCount the number of rotations in a row of {@link KeyframeSource}, which the root's
 *     position in metres follows
 */
record BvhTree(List<BvhJoint> joints, double unitsPerMeter, int rotationCount) {
  static final double CENTIMETERS_PER_METER = 100;
  static final int NO_ROTATION = -1;

  /**
   * One joint. Lengths are metres.
   *
   * @param tip the End Site, relative to the joint; null if the bone ends at its children
   * @param rotationIndex the index of its rotation in a row, or {@link #NO_ROTATION}
   */
  record BvhJoint(
      String name, int parent, Vector3dc offset, @Nullable Vector3dc tip, int rotationIndex) {}

  static BvhTree builtIn(Skeleton skeleton) {
    List<BvhJoint> joints = new ArrayList<>();
    for (Bone bone : Bone.ALL) {
      Vector3d offset = new Vector3d();
      if (bone != Bone.HIPS) {
        skeleton.offset(bone.ordinal(), offset);
      }
      joints.add(
          new BvhJoint(bone.label(), bone.parent(), offset, tip(bone, skeleton), bone.ordinal()));
    }
    return new BvhTree(joints, CENTIMETERS_PER_METER, Bone.COUNT);
  }

  private static @Nullable Vector3d tip(Bone bone, Skeleton skeleton) {
    double height = skeleton.restPosition(bone.ordinal(), new Vector3d()).y;
    return switch (bone) {
      case HEAD -> new Vector3d(0, 0.19, 0);
      case LEFT_HAND -> new Vector3d(0.17, 0, 0);
      case RIGHT_HAND -> new Vector3d(-0.17, 0, 0);
      case LEFT_FOOT, RIGHT_FOOT -> new Vector3d(0, -height, 0.17);
      default -> null;
    };
  }

  /** ARKit's 91 joints in their T-pose. */
  static BvhTree arkit(Skeleton skeleton) {
    List<BvhJoint> joints = new ArrayList<>();
    for (int joint = 0; joint < ArkitJoints.COUNT; joint++) {
      int parent = ArkitJoints.parent(joint);
      Vector3d offset =
          skeleton.sourcePosition(joint).sub(skeleton.sourcePosition(Math.max(0, parent)));
      boolean isLeaf = joint + 1 == ArkitJoints.COUNT || ArkitJoints.parent(joint + 1) != joint;
      Vector3d tip =
          offset.length() > 1e-3
              ? offset.normalize(0.01, new Vector3d())
              : new Vector3d(0, 0, 0.01);
      int rotationIndex = ArkitJoints.tracked(joint) ? joint : NO_ROTATION;
      joints.add(
          new BvhJoint(
              ArkitJoints.NAMES.get(joint), parent, offset, isLeaf ? tip : null, rotationIndex));
    }
    return new BvhTree(joints, CENTIMETERS_PER_METER, ArkitJoints.COUNT);
  }

  /** Returns a rig's joints, whose rotations are in the order of {@link Rig#rotatedNodes}. */
  static BvhTree of(Rig rig, OffsetHierarchy hierarchy) {
    List<Integer> rotatedNodes = Arrays.stream(rig.rotatedNodes()).boxed().toList();
    List<BvhJoint> joints = new ArrayList<>();
    Set<String> used = new HashSet<>();
    for (OffsetHierarchy.OffsetJoint joint : hierarchy.joints()) {
      // Most readers end a name at a space, and all of them at a brace.
      String name = rig.name(joint.node()).replaceAll("[\\p{Z}\\p{Cc}{}]", "_");
      while (!used.add(name)) {
        name += "_";
      }
      joints.add(
          new BvhJoint(
              name,
              joint.parent(),
              joint.offset(),
              joint.tip(),
              rotatedNodes.indexOf(joint.node())));
    }
    return new BvhTree(joints, hierarchy.unitsPerMeter(), rotatedNodes.size());
  }
}
