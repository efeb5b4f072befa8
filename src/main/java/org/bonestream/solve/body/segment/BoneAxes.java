package org.bonestream.solve.body.segment;

import org.bonestream.math.Vectors;
import org.bonestream.skeleton.Bone;
import org.joml.Quaterniondc;
import org.joml.Vector3d;

/**
 * A pose as 30 vectors, two for each bone: where its long axis points, and a second axis that fixes
 * its roll. The two bones of a limb share their hinge as that second axis. Unlike quaternions,
 * these can be blended and filtered as plain numbers, with depth and roll trusted less than the
 * rest.
 *
 * <p>A limb has five in a row: {@link #UPPER}, {@link #LOWER}, {@link #HINGE}, and the {@link #TIP}
 * and {@link #ROLL} of its hand or foot. A bone of the trunk has two: its +Y, then its +X.
 */
public final class BoneAxes {
  public static final int COUNT = 30;

  public static final int HIPS = 0;
  public static final int SPINE = 2;
  public static final int CHEST = 4;
  public static final int NECK = 6;
  public static final int HEAD = 8;

  /** The index of the first limb's first axis. The trunk's axes come before it. */
  public static final int LIMBS = 10;

  public static final int UPPER = 0;
  public static final int LOWER = 1;
  public static final int HINGE = 2;
  public static final int TIP = 3;
  public static final int ROLL = 4;
  public static final int PER_LIMB = 5;

  private static final int[] BONES = new int[COUNT];
  private static final Vector3d[] AT_REST = Vectors.array(COUNT);

  static {
    Bone[] trunk = {Bone.HIPS, Bone.SPINE, Bone.CHEST, Bone.NECK, Bone.HEAD};
    for (int i = 0; i < trunk.length; i++) {
      define(2 * i, trunk[i].ordinal(), 0, 1, 0);
      define(2 * i + 1, trunk[i].ordinal(), 1, 0, 0);
    }
    for (int side = 0; side < 2; side++) {
      int outwards = 1 - 2 * side;
      int upperArm = (side == 0 ? Bone.LEFT_UPPER_ARM : Bone.RIGHT_UPPER_ARM).ordinal();
      define(arm(side) + UPPER, upperArm, outwards, 0, 0);
      define(arm(side) + LOWER, upperArm + 1, outwards, 0, 0);
      define(arm(side) + HINGE, upperArm, 0, -outwards, 0);
      define(arm(side) + TIP, upperArm + 2, outwards, 0, 0);
      define(arm(side) + ROLL, upperArm + 2, 0, 0, 1);
      int thigh = (side == 0 ? Bone.LEFT_UPPER_LEG : Bone.RIGHT_UPPER_LEG).ordinal();
      define(leg(side) + UPPER, thigh, 0, -1, 0);
      define(leg(side) + LOWER, thigh + 1, 0, -1, 0);
      define(leg(side) + HINGE, thigh, 1, 0, 0);
      define(leg(side) + TIP, thigh + 2, 0, 0, 1);
      define(leg(side) + ROLL, thigh + 2, 1, 0, 0);
    }
  }

  private BoneAxes() {}

  private static void define(int axis, int bone, double x, double y, double z) {
    BONES[axis] = bone;
    AT_REST[axis].set(x, y, z);
  }

  /** The index of the first axis of the left (side 0) or right (side 1) arm. */
  public static int arm(int side) {
    return LIMBS + PER_LIMB * side;
  }

  /** The index of the first axis of the left (side 0) or right (side 1) leg. */
  public static int leg(int side) {
    return LIMBS + PER_LIMB * (2 + side);
  }

  /** The index of the bone that carries an axis. */
  public static int bone(int axis) {
    return BONES[axis];
  }

  /** The axis's direction once its bone has this rotation from the T-pose. */
  public static Vector3d rotated(int axis, Quaterniondc rotation, Vector3d dest) {
    return rotation.transformUnit(AT_REST[axis], dest);
  }

  /** Whether the axis runs along one of the eight long bones of the limbs. */
  public static boolean isLong(int axis) {
    return axis >= LIMBS && (axis - LIMBS) % PER_LIMB <= LOWER;
  }
}
