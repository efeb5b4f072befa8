package org.bonestream.solve.inertial;

import org.bonestream.math.Quaternions;
import org.bonestream.skeleton.Bone;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * The layout of the inertial network's output vector. Each bone is a small residual rotation from
 * the sensors nearest to it, so what was measured stays sharp. An upper arm or a thigh is given
 * only by the bend of its hinge.
 */
public final class InertialOutputs {
  /**
   * The output starts with this many rotation vectors: for the sensors' bones, the hands and feet,
   * and the spine, chest and neck.
   */
  public static final int ROTATION_COUNT = Sensor.COUNT + Sensor.LIMBS + 3;

  /**
   * The offset of the elbows' and knees' bends, one for each limb, as the length of a rotation
   * vector.
   */
  public static final int BENDS = 3 * ROTATION_COUNT;

  /** The offset of the hips' velocity in m/s, with the heading removed. */
  public static final int VELOCITY = BENDS + Sensor.LIMBS;

  /** The offset of the height of the body's lowest point above the floor, in metres. */
  public static final int CLEARANCE = VELOCITY + 3;

  /**
   * The offset of the log odds, left then right, that a foot is on the floor. Only training uses
   * them.
   */
  public static final int DOWN = CLEARANCE + 1;

  /**
   * The offset of the log odds, left then right, that a foot is on the floor with its ankle
   * horizontally still.
   */
  public static final int PLANTED = DOWN + 2;

  public static final int SIZE = PLANTED + 2;

  private static final int FIRST_TRUNK_ROTATION = Sensor.COUNT + Sensor.LIMBS;

  /**
   * How far the spine, chest and neck are along the way from the pelvis's rotation to the head's.
   */
  private static final double[] TRUNK_FRACTIONS = {0.2, 0.45, 0.75};

  private static final double MAX_BEND = 3.3;

  private InertialOutputs() {}

  /** Fills in the residual rotations and the bends that would give these 17 world rotations. */
  public static void encode(Quaterniond[] world, Quaterniond[] sensors, float[] outputs) {
    for (int index = 0; index < ROTATION_COUNT; index++) {
      Vector3d vector =
          Quaternions.toVector(
              Quaternions.relative(baseRotation(index, sensors), world[bone(index)]));
      for (int axis = 0; axis < 3; axis++) {
        outputs[3 * index + axis] = (float) vector.get(axis);
      }
    }
    for (int limb = 0; limb < Sensor.LIMBS; limb++) {
      int lower = Sensor.bone(limb);
      Vector3d bend = Quaternions.toVector(Quaternions.relative(world[lower - 1], world[lower]));
      outputs[BENDS + limb] = (float) bend.dot(Sensor.hinge(limb));
    }
  }

  /** The 17 world rotations that the outputs give with these six sensor orientations. */
  static Quaterniond[] decode(float[] outputs, Quaterniond[] sensors) {
    Quaterniond[] world = new Quaterniond[Bone.COUNT];
    for (int index = 0; index < ROTATION_COUNT; index++) {
      world[bone(index)] =
          Quaternions.fromVector(vector(outputs, 3 * index)).premul(baseRotation(index, sensors));
    }
    for (int limb = 0; limb < Sensor.LIMBS; limb++) {
      int lower = Sensor.bone(limb);
      double bend = Math.max(0, Math.min(MAX_BEND, outputs[BENDS + limb]));
      world[lower - 1] = Quaternions.fromVector(Sensor.hinge(limb).mul(-bend)).premul(world[lower]);
    }
    return world;
  }

  static Vector3d vector(float[] outputs, int at) {
    return new Vector3d(outputs[at], outputs[at + 1], outputs[at + 2]);
  }

  private static int bone(int index) {
    if (index < Sensor.COUNT) {
      return Sensor.bone(index);
    }
    return index < FIRST_TRUNK_ROTATION
        ? Sensor.bone(index - Sensor.COUNT) + 1
        : Bone.SPINE.ordinal() + index - FIRST_TRUNK_ROTATION;
  }

  private static Quaterniond baseRotation(int index, Quaterniond[] sensors) {
    return index < FIRST_TRUNK_ROTATION
        ? sensors[index % Sensor.COUNT]
        : Quaternions.jomlNlerp(
            sensors[Sensor.ROOT],
            sensors[Sensor.HEAD.ordinal()],
            TRUNK_FRACTIONS[index - FIRST_TRUNK_ROTATION]);
  }
}
