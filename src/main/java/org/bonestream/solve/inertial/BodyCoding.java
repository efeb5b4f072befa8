package org.bonestream.solve.inertial;

import org.bonestream.math.Quaternions;
import org.bonestream.skeleton.Bone;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * What the network's outputs mean. Each bone is a small turn away from the sensors nearest to it,
 * so what was measured stays sharp, and an upper arm or thigh is only the bend of its hinge.
 */
public final class BodyCoding {
  /** Three numbers for each of: the sensors' bones, hands and feet, spine, chest and neck. */
  public static final int TURNS = Sensor.COUNT + Sensor.LIMBS + 3;

  /** One for each limb. */
  public static final int BENDS = 3 * TURNS;

  /** The hips', in m/s, with the heading taken out. */
  public static final int VELOCITY = BENDS + Sensor.LIMBS;

  /** The height of the body's lowest point above the floor, in metres. */
  public static final int CLEARANCE = VELOCITY + 3;

  /** The log odds, left then right, that a foot is on the floor. Only an aid to training. */
  public static final int DOWN = CLEARANCE + 1;

  /** The log odds, left then right, that it is on the floor and its ankle stays over one spot. */
  public static final int PLANTED = DOWN + 2;

  public static final int SIZE = PLANTED + 2;

  private static final int TRUNK = Sensor.COUNT + Sensor.LIMBS;

  /** How far spine, chest and neck are on the way from the pelvis's rotation to the head's. */
  private static final double[] TRUNK_SHARES = {0.2, 0.45, 0.75};

  private static final double MAX_BEND = 3.3;

  private BodyCoding() {}

  /** Fills in the turns and bends that would give these 17 world rotations. */
  public static void encode(Quaterniond[] world, Quaterniond[] sensors, float[] code) {
    for (int turn = 0; turn < TURNS; turn++) {
      Vector3d vector =
          Quaternions.toVector(Quaternions.between(base(turn, sensors), world[bone(turn)]));
      for (int axis = 0; axis < 3; axis++) {
        code[3 * turn + axis] = (float) vector.get(axis);
      }
    }
    for (int limb = 0; limb < Sensor.LIMBS; limb++) {
      int lower = Sensor.bone(limb);
      Vector3d bend = Quaternions.toVector(Quaternions.between(world[lower - 1], world[lower]));
      code[BENDS + limb] = (float) bend.dot(Sensor.hinge(limb));
    }
  }

  /** The 17 world rotations. */
  static Quaterniond[] decode(float[] code, Quaterniond[] sensors) {
    Quaterniond[] world = new Quaterniond[Bone.COUNT];
    for (int turn = 0; turn < TURNS; turn++) {
      world[bone(turn)] =
          Quaternions.fromVector(vector(code, 3 * turn)).premul(base(turn, sensors));
    }
    for (int limb = 0; limb < Sensor.LIMBS; limb++) {
      int lower = Sensor.bone(limb);
      double bend = Math.max(0, Math.min(MAX_BEND, code[BENDS + limb]));
      world[lower - 1] = Quaternions.fromVector(Sensor.hinge(limb).mul(-bend)).premul(world[lower]);
    }
    return world;
  }

  static Vector3d vector(float[] code, int at) {
    return new Vector3d(code[at], code[at + 1], code[at + 2]);
  }

  private static int bone(int turn) {
    if (turn < Sensor.COUNT) {
      return Sensor.bone(turn);
    }
    return turn < TRUNK
        ? Sensor.bone(turn - Sensor.COUNT) + 1
        : Bone.SPINE.ordinal() + turn - TRUNK;
  }

  private static Quaterniond base(int turn, Quaterniond[] sensors) {
    return turn < TRUNK
        ? sensors[turn % Sensor.COUNT]
        : Quaternions.jomlNlerp(
            sensors[Sensor.ROOT], sensors[Sensor.HEAD.ordinal()], TRUNK_SHARES[turn - TRUNK]);
  }
}
