package org.bonestream.train.motion;

import org.bonestream.math.Quaternions;
import org.bonestream.math.Ramps;
import org.bonestream.solve.inertial.Sensor;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Makes recorded elbows and knees pure hinges. The upper bone rolls until the limb bends in its
 * hinge's plane, so the joints of a bent limb stay where they were. A nearly straight limb loses
 * its sideways bend. Hands and feet keep their world rotations.
 */
final class HingeFit {
  /** The sines of 12 and 45 degrees. The straighter a limb, the less its bend says of the hinge. */
  private static final double MIN_BEND_SINE = 0.21;

  private static final double CLEAR_BEND_SINE = 0.71;

  private HingeFit() {}

  /** Changes each frame's 17 world rotations in place. */
  static void apply(Quaterniond[][] frames) {
    for (int limb = 0; limb < Sensor.LIMBS; limb++) {
      fit(
          frames,
          Sensor.bone(limb),
          limb < Sensor.ARMS ? new Vector3d(Sensor.side(limb), 0, 0) : new Vector3d(0, -1, 0),
          Sensor.hinge(limb));
    }
  }

  private static void fit(Quaterniond[][] frames, int lower, Vector3d along, Vector3d hinge) {
    Vector3d bend = hinge.cross(along, new Vector3d());
    Vector3d usual = new Vector3d();
    for (Quaterniond[] world : frames) {
      Vector3d across = direction(world, lower, along);
      across.fma(-across.dot(along), along);
      usual.fma(across.length() > CLEAR_BEND_SINE ? 1 : 0, across);
    }
    // A rest pose with straight limbs does not show their roll, so the whole take's is taken first.
    double usualRoll = usual.length() == 0 ? 0 : Math.atan2(usual.dot(hinge), usual.dot(bend));
    for (Quaterniond[] world : frames) {
      world[lower - 1].rotateAxis(usualRoll, along);
      Vector3d seen = direction(world, lower, along);
      double roll = Math.atan2(seen.dot(hinge), seen.dot(bend));
      double weight = Ramps.ramp(seen.dot(bend), MIN_BEND_SINE, CLEAR_BEND_SINE);
      world[lower - 1].rotateAxis(weight * roll, along);
      seen = direction(world, lower, along);
      world[lower]
          .set(world[lower - 1])
          .rotateAxis(Math.atan2(Math.max(0, seen.dot(bend)), seen.dot(along)), hinge);
    }
  }

  /** Where the lower bone points, in the axes of the upper one. */
  private static Vector3d direction(Quaterniond[] world, int lower, Vector3d along) {
    return Quaternions.relative(world[lower - 1], world[lower])
        .transformUnit(along, new Vector3d());
  }
}
