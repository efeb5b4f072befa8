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

/** Converts the poses of one take, in order, into the keyframes of an animation file. */
@FunctionalInterface
interface KeyframeSource {
  /** The local rotations of the 17 bones, and the hips' position in metres. */
  KeyframeSource BUILT_IN =
      (pose, row) -> {
        System.arraycopy(pose.rotations(), 0, row, 0, 4 * Bone.COUNT);
        System.arraycopy(pose.root(), 0, row, 4 * Bone.COUNT, 3);
      };

  /** Fills one frame: x, y, z, w for each rotated joint, then x, y, z for each translated one. */
  void fill(Pose pose, float[] row);

  /** Gives the local rotations and translations of a rig's glTF nodes. */
  static KeyframeSource gltfNodes(Rig rig, Skeleton skeleton) {
    Retargeter retargeter = new Retargeter(rig);
    int[] rotatedNodes = rig.rotatedNodes();
    int[] translatedNodes = rig.translatedNodes();
    return (pose, row) -> {
      RigPose rigPose = retargeter.retarget(pose, skeleton);
      for (int i = 0; i < rotatedNodes.length; i++) {
        Pose.store(rigPose.rotation(rotatedNodes[i], RotationSpace.RELATIVE), row, i);
      }
      for (int i = 0; i < translatedNodes.length; i++) {
        store(rigPose.translation(translatedNodes[i]), row, 4 * rotatedNodes.length + 3 * i);
      }
    };
  }

  /** Gives a rig's local rotations in its {@link OffsetHierarchy}, and the root's position. */
  static KeyframeSource offsetHierarchy(Rig rig, OffsetHierarchy hierarchy, Skeleton skeleton) {
    Retargeter retargeter = new Retargeter(rig);
    int[] rotatedNodes = rig.rotatedNodes();
    return (pose, row) -> {
      RigPose rigPose = retargeter.retarget(pose, skeleton);
      for (int i = 0; i < rotatedNodes.length; i++) {
        Pose.store(hierarchy.rotation(rigPose, rotatedNodes[i]), row, i);
      }
      store(hierarchy.rootPosition(rigPose), row, 4 * rotatedNodes.length);
    };
  }

  /**
   * Gives ARKit's 91 rotations, and the root position that puts the hips where the pose has them.
   */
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
   * Normalizes a row's quaternions and flips each into the hemisphere of its {@code previous}
   * value, so that players interpolate along the shorter arc. It then updates {@code previous}.
   */
  static void makeContinuous(float[] row, float[] previous) {
    for (int offset = 0; offset < previous.length; offset += 4) {
      double dot = 0;
      double lengthSquared = 0;
      for (int i = offset; i < offset + 4; i++) {
        dot += (double) row[i] * previous[i];
        lengthSquared += (double) row[i] * row[i];
      }
      double scale = (dot < 0 ? -1 : 1) / Math.sqrt(lengthSquared);
      for (int i = offset; i < offset + 4; i++) {
        row[i] = (float) (row[i] * scale);
        previous[i] = row[i];
      }
    }
  }

  private static void store(Vector3dc vector, float[] row, int offset) {
    for (int axis = 0; axis < 3; axis++) {
      row[offset + axis] = (float) vector.get(axis);
    }
  }
}
