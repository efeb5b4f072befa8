package org.bonestream.export;

import org.bonestream.rig.OffsetHierarchy;
import org.bonestream.rig.Retargeter;
import org.bonestream.rig.Rig;
import org.bonestream.rig.RigPose;
import org.bonestream.skeleton.ArkitJoints;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.PosePart.ArkitRotations;
import org.bonestream.skeleton.RotationSpace;
import org.bonestream.skeleton.Skeleton;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/** Turns the poses of one take, in order, into the numbers that an animation file holds. */
@FunctionalInterface
interface KeyframeSource {
  /** The 17 bones as they are, and the hips' position. */
  KeyframeSource BUILT_IN =
      (pose, row) -> {
        System.arraycopy(pose.rotations(), 0, row, 0, 4 * Bone.COUNT);
        System.arraycopy(pose.root(), 0, row, 4 * Bone.COUNT, 3);
      };

  /** Sets one frame: x, y, z, w for each joint that turns, then x, y, z for each that moves. */
  void fill(Pose pose, float[] row);

  /** What a rig's glTF nodes hold. */
  static KeyframeSource nodes(Rig rig, Skeleton skeleton) {
    Retargeter retargeter = new Retargeter(rig);
    int[] turned = rig.turned();
    int[] moved = rig.moved();
    return (pose, row) -> {
      RigPose posed = retargeter.next(pose, skeleton);
      for (int i = 0; i < turned.length; i++) {
        Pose.store(posed.rotation(turned[i], RotationSpace.RELATIVE), row, i);
      }
      for (int i = 0; i < moved.length; i++) {
        store(posed.translation(moved[i]), row, 4 * turned.length + 3 * i);
      }
    };
  }

  /** A rig's rotations from its outline, and the outline's root. */
  static KeyframeSource outline(Rig rig, OffsetHierarchy outline, Skeleton skeleton) {
    Retargeter retargeter = new Retargeter(rig);
    int[] turned = rig.turned();
    return (pose, row) -> {
      RigPose posed = retargeter.next(pose, skeleton);
      for (int i = 0; i < turned.length; i++) {
        Pose.store(outline.rotation(posed, turned[i]), row, i);
      }
      store(outline.root(posed), row, 4 * turned.length);
    };
  }

  /** ARKit's 91 joints, and its root, placed so that the hips are where the pose has them. */
  static KeyframeSource arkit(Skeleton skeleton) {
    Vector3d fromHips = skeleton.sourcePosition(1).sub(skeleton.restPosition(0, new Vector3d()));
    Vector3d toRoot = skeleton.sourcePosition(0).sub(skeleton.sourcePosition(1));
    return (pose, row) -> {
      System.arraycopy(
          pose.part(ArkitRotations.class).orElseThrow().values(), 0, row, 0, 4 * ArkitJoints.COUNT);
      Vector3d root = pose.rotation(0, new Quaterniond()).transform(fromHips, new Vector3d());
      root.add(new Quaterniond(row[0], row[1], row[2], row[3]).transform(toRoot, new Vector3d()));
      store(root.add(pose.root()[0], pose.root()[1], pose.root()[2]), row, 4 * ArkitJoints.COUNT);
    };
  }

  /**
   * Makes a row's rotations unit quaternions in the hemispheres of those {@code before}, so that
   * players go the short way, and keeps them there for the next row.
   */
  static void follow(float[] row, float[] before) {
    for (int at = 0; at < before.length; at += 4) {
      double dot = 0;
      double squares = 0;
      for (int i = at; i < at + 4; i++) {
        dot += (double) row[i] * before[i];
        squares += (double) row[i] * row[i];
      }
      double scale = (dot < 0 ? -1 : 1) / Math.sqrt(squares);
      for (int i = at; i < at + 4; i++) {
        row[i] = (float) (row[i] * scale);
        before[i] = row[i];
      }
    }
  }

  private static void store(Vector3dc vector, float[] row, int at) {
    for (int axis = 0; axis < 3; axis++) {
      row[at + axis] = (float) vector.get(axis);
    }
  }
}
