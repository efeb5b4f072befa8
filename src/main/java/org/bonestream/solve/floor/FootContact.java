package org.bonestream.solve.floor;

import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
import org.joml.Vector3d;

/** Weighs the signs that a foot is planted: it is low, and its ankle is still. */
final class FootContact {
  /** The ankle speed in metres a second at which planted and moving are equally likely. */
  private static final double EVEN_SPEED = 0.4;

  private static final double SPEED_SCALE = 0.1;
  private static final double MOST_FROM_SPEED = 3;
  private static final double MOST_AGAINST = 12;

  /** A sole this many metres above the floor starts to count against contact. */
  private static final double CLEAR = 0.06;

  private static final double HEIGHT_SCALE = 0.02;

  /** The share of a speed along a single camera's view that is believed. */
  private static final double ALONG_VIEW = 0.15;

  /** Frames this many seconds apart count as separate evidence. */
  private static final double EVIDENCE_SECONDS = 1 / 30.0;

  /** How sure the frames so far can make the next one, as the log of the odds. */
  private static final double MEMORY = 2;

  /** A foot has no grip left once the log of the odds that it moves is this. */
  private static final double SLIP = 10;

  private FootContact() {}

  static void decide(Leg leg, double belief) {
    leg.planted = belief > 0;
    leg.grip = Ramps.ramp(belief, -SLIP, 0);
  }

  /** Fills in each leg's evidence, given the ankles' velocities in the source's space. */
  static void weigh(GroundedFrame stance, Vector3d[] velocities) {
    for (int side = 0; side < 2; side++) {
      Leg leg = stance.legs[side];
      double clearance = stance.root.y + leg.soleHeight() - stance.floor;
      leg.evidence =
          (side == 0 ? stance.source.leftPlanted() : stance.source.rightPlanted())
              + Math.min(
                  Ramps.within(
                      (EVEN_SPEED - speed(stance, velocities, side)) / SPEED_SCALE, MOST_AGAINST),
                  MOST_FROM_SPEED)
              - Ramps.within(Math.max(0, clearance - CLEAR) / HEIGHT_SCALE, MOST_AGAINST);
    }
  }

  /** What the frames so far say of the next, after one more, in either direction of time. */
  static double remember(double memory, double evidence, double seconds) {
    return Ramps.within(memory + evidence * seconds / EVIDENCE_SECONDS, MEMORY);
  }

  private static double speed(GroundedFrame stance, Vector3d[] velocities, int side) {
    Vector3d velocity = velocities[side];
    if (stance.travel() == RootMotionSource.NONE) {
      // Only the feet's speed past each other is known. It is the higher foot that moves.
      double above = stance.legs[side].soleHeight() - stance.legs[1 - side].soleHeight();
      return velocity.distance(velocities[1 - side]) * Ramps.ramp(above, -0.01, 0.03);
    }
    Vector3d ray = Vectors.unit(stance.ankle(side, new Vector3d()));
    double along = stance.travel() == RootMotionSource.CAMERA ? velocity.dot(ray) : 0;
    double doubted = (1 - ALONG_VIEW * ALONG_VIEW) * along * along;
    return Math.sqrt(Math.max(0, velocity.lengthSquared() - doubted));
  }
}
