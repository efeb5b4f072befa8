package org.bonestream.solve.floor;

import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
import org.joml.Vector3d;

/**
 * Detects foot contact from the sole's height and the ankle's speed. The evidence is summed as log
 * odds, by our own heuristic.
 */
final class FootContact {
  /** The ankle speed at which planted and moving are equally likely. */
  private static final double THRESHOLD_SPEED_MPS = 0.4;

  /** The change of speed that changes the log odds by 1. */
  private static final double SPEED_SCALE_MPS = 0.1;

  /** The most that a still ankle counts for contact. */
  private static final double MAX_LOG_ODDS_FOR = 3;

  /** The most that speed or height each count against contact. */
  private static final double MAX_LOG_ODDS_AGAINST = 12;

  /** A sole higher above the floor than this counts against contact. */
  private static final double CLEARANCE_METERS = 0.06;

  /** The further height that lowers the log odds by 1. */
  private static final double HEIGHT_SCALE_METERS = 0.02;

  /** The weight of the velocity along a single camera's line of sight, which is noisy. */
  private static final double DEPTH_SPEED_WEIGHT = 0.15;

  /** Frames this far apart count as independent evidence. */
  private static final double EVIDENCE_SECONDS = 1 / 30.0;

  /** The most that neighbouring frames count for or against contact. */
  private static final double MAX_PRIOR_LOG_ODDS = 2;

  /** The foot lock has no weight left once the log odds that the foot moves reach this. */
  private static final double RELEASE_LOG_ODDS = 10;

  private FootContact() {}

  /** Sets the leg's contact and its lock weight from the total log odds of contact. */
  static void decide(Leg leg, double logOdds) {
    leg.planted = logOdds > 0;
    leg.lockWeight = Ramps.ramp(logOdds, -RELEASE_LOG_ODDS, 0);
  }

  /** Fills in each leg's evidence, given the ankles' velocities in source space. */
  static void computeEvidence(GroundedFrame frame, Vector3d[] velocities) {
    for (int side = 0; side < 2; side++) {
      Leg leg = frame.legs[side];
      double clearance = frame.root.y + leg.soleHeight() - frame.floorHeight;
      leg.evidence =
          (side == 0 ? frame.source.leftLogOdds() : frame.source.rightLogOdds())
              + Math.min(
                  Ramps.clamp(
                      (THRESHOLD_SPEED_MPS - speed(frame, velocities, side)) / SPEED_SCALE_MPS,
                      MAX_LOG_ODDS_AGAINST),
                  MAX_LOG_ODDS_FOR)
              - Ramps.clamp(
                  Math.max(0, clearance - CLEARANCE_METERS) / HEIGHT_SCALE_METERS,
                  MAX_LOG_ODDS_AGAINST);
    }
  }

  /**
   * Adds a frame's evidence to the prior log odds for the next frame, in either direction of time.
   */
  static double accumulate(double prior, double evidence, double seconds) {
    return Ramps.clamp(prior + evidence * seconds / EVIDENCE_SECONDS, MAX_PRIOR_LOG_ODDS);
  }

  private static double speed(GroundedFrame frame, Vector3d[] velocities, int side) {
    Vector3d velocity = velocities[side];
    if (frame.rootMotion() == RootMotionSource.NONE) {
      // Only the feet's relative speed is known, and it is attributed to the higher foot.
      double above = frame.legs[side].soleHeight() - frame.legs[1 - side].soleHeight();
      return velocity.distance(velocities[1 - side]) * Ramps.ramp(above, -0.01, 0.03);
    }
    Vector3d ray = Vectors.normalizeOrKeep(frame.ankle(side, new Vector3d()));
    double along = frame.rootMotion() == RootMotionSource.CAMERA ? velocity.dot(ray) : 0;
    double discounted = (1 - DEPTH_SPEED_WEIGHT * DEPTH_SPEED_WEIGHT) * along * along;
    return Math.sqrt(Math.max(0, velocity.lengthSquared() - discounted));
  }
}
