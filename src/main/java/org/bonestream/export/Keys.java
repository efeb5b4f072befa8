package org.bonestream.export;

import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;

/** Turns the poses of one take, in order, into the numbers that an animation file holds. */
@FunctionalInterface
interface Keys {
  /**
   * Sets one frame: x, y, z, w for each joint that turns, then x, y, z for each that moves. The row
   * still holds the frame before.
   */
  void fill(Pose pose, float[] row);

  /** The 17 bones as they are, and the hips' position. */
  static Keys builtIn(double unitsPerMetre) {
    return (pose, row) -> {
      System.arraycopy(pose.rotations(), 0, row, 0, 4 * Bone.COUNT);
      for (int axis = 0; axis < 3; axis++) {
        row[4 * Bone.COUNT + axis] = (float) (pose.root()[axis] * unitsPerMetre);
      }
    };
  }
}
