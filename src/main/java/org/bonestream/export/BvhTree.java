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
 * The hierarchy of a BVH file. The root's offset is zero, so no reader can add it to the channels.
 *
 * @param joints parents first; the first is the root
 * @param unitsPerMetre 100 for centimetres
 * @param keys how many rotations a row of {@link KeyframeSource} has, before the root's position in
 *     metres
 */
record BvhTree(List<BvhJoint> joints, double unitsPerMetre, int keys) {
  static final double CENTIMETRES = 100;
  static final int NEVER_TURNS = -1;

  /**
   * One joint. Lengths are metres.
   *
   * @param tip where the bone ends, from its own joint; null if it ends at its children
   * @param key which rotation of a row is its own, or {@link #NEVER_TURNS}
   */
  record BvhJoint(String name, int parent, Vector3dc offset, @Nullable Vector3dc tip, int key) {}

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
    return new BvhTree(joints, CENTIMETRES, Bone.COUNT);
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
      boolean last = joint + 1 == ArkitJoints.COUNT || ArkitJoints.parent(joint + 1) != joint;
      Vector3d tip =
          offset.length() > 1e-3
              ? offset.normalize(0.01, new Vector3d())
              : new Vector3d(0, 0, 0.01);
      int key = ArkitJoints.tracked(joint) ? joint : NEVER_TURNS;
      joints.add(
          new BvhJoint(ArkitJoints.NAMES.get(joint), parent, offset, last ? tip : null, key));
    }
    return new BvhTree(joints, CENTIMETRES, ArkitJoints.COUNT);
  }

  /** A rig's joints, with keys in the order of {@link Rig#turned}. */
  static BvhTree of(Rig rig, OffsetHierarchy outline) {
    List<Integer> turned = Arrays.stream(rig.turned()).boxed().toList();
    List<BvhJoint> joints = new ArrayList<>();
    Set<String> taken = new HashSet<>();
    for (OffsetHierarchy.OffsetJoint joint : outline.joints()) {
      // Most readers end a name at a space, and all of them at a brace.
      String name = rig.name(joint.node()).replaceAll("[\\p{Z}\\p{Cc}{}]", "_");
      while (!taken.add(name)) {
        name += "_";
      }
      joints.add(
          new BvhJoint(
              name, joint.parent(), joint.offset(), joint.tip(), turned.indexOf(joint.node())));
    }
    return new BvhTree(joints, outline.unitsPerMetre(), turned.size());
  }
}
