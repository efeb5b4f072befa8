package org.bonestream.solve.floor;

import org.bonestream.math.Ramps;
import org.joml.Vector3d;

/**
 * One {@link ContactJoint} in one frame, and whether it rests. The evidence is summed as log odds,
 * by our own heuristic.
 */
final class Contact {
  /** The speed at which resting and moving are equally likely. */
  private static final double THRESHOLD_SPEED_MPS = 0.4;

  /** The change of speed that changes the log odds by 1. */
  private static final double SPEED_SCALE_MPS = 0.1;

  /** The most that a low speed counts for contact. */
  private static final double MAX_LOG_ODDS_FOR = 3;

  /** The most that speed or height each count against contact. */
  private static final double MAX_LOG_ODDS_AGAINST = 12;

  /** A surface higher above the floor than this counts against contact. */
  private static final double CLEARANCE_METERS = 0.06;

  /** The further height that lowers the log odds by 1. */
  private static final double HEIGHT_SCALE_METERS = 0.02;

  /** Frames this far apart count as independent evidence. */
  private static final double EVIDENCE_SECONDS = 1 / 30.0;

  /** The most that neighbouring frames count for or against contact. */
  private static final double MAX_PRIOR_LOG_ODDS = 2;

  /** The lock has no weight left once the log odds that the joint moves reach this. */
  private static final double RELEASE_LOG_ODDS = 10;

  /** Under these log odds of touching the floor, a joint is in the air. */
  private static final double AIRBORNE_LOG_ODDS = -2;

  private static final double MAX_FORGIVEN_LOG_ODDS = 6;

  /** In metres, with +Y up. */
  final Vector3d position;

  /** How far the body's surface reaches below the joint. */
  final double depth;

  /** What the lock adds to the position. */
  final Vector3d correction = new Vector3d();

  /** The log odds of resting, from this frame alone. */
  double evidence;

  /** Whether it rests on the floor. */
  boolean planted;

  /** 1 for a joint that rests, falling to 0 as it becomes sure that the joint moves. */
  double lockWeight;

  private final int index;
  private final ContactEvidence source;
  private final boolean seated;

  /** The seat of a {@code seated} body may rest at any height. */
  Contact(
      ContactJoint joint, Vector3d position, double depth, ContactEvidence source, boolean seated) {
    index = joint.ordinal();
    this.position = position;
    this.depth = depth;
    this.source = source;
    this.seated = seated && joint == ContactJoint.SEAT;
  }

  /** The height of the surface above y = 0. */
  double clearance() {
    return position.y - depth;
  }

  /** Fills in the evidence. The floor must be at y = 0. */
  void weigh(double speedMps) {
    double slow =
        Math.min(
            Ramps.clamp((THRESHOLD_SPEED_MPS - speedMps) / SPEED_SCALE_MPS, MAX_LOG_ODDS_AGAINST),
            MAX_LOG_ODDS_FOR);
    double high =
        seated
            ? 0
            : Ramps.clamp(
                Math.max(0, clearance() - CLEARANCE_METERS) / HEIGHT_SCALE_METERS,
                MAX_LOG_ODDS_AGAINST);
    // Where the pose is exact, its speed and height must be able to outweigh the source's doubt.
    double doubt = Ramps.ramp(source.still()[index], -2, -2 - MAX_FORGIVEN_LOG_ODDS);
    double forgiven = Math.max(0, source.poseWeight() - 1) * doubt * MAX_FORGIVEN_LOG_ODDS;
    evidence = source.still()[index] + forgiven + source.poseWeight() * (slow - high);
  }

  /**
   * Decides from the evidence, and the prior log odds that other frames give. The lock holds as if
   * the odds were higher by {@code holdLogOdds}.
   */
  void decide(double priorLogOdds, double holdLogOdds) {
    double logOdds = priorLogOdds + evidence;
    double touching = Ramps.ramp(source.touching()[index], AIRBORNE_LOG_ODDS, 0);
    planted = logOdds > 0 && touching > 0.5 && !(seated && clearance() > 2 * CLEARANCE_METERS);
    // A foot that is still in the air is held too, since it may rest on something unseen.
    boolean held = seated || ContactJoint.ALL.get(index).isFoot();
    lockWeight = Ramps.ramp(logOdds + holdLogOdds, -RELEASE_LOG_ODDS, 0) * (held ? 1 : touching);
  }

  /** Adds the evidence to the prior log odds for the next frame, in either direction of time. */
  double accumulate(double priorLogOdds, double seconds) {
    return Ramps.clamp(priorLogOdds + evidence * seconds / EVIDENCE_SECONDS, MAX_PRIOR_LOG_ODDS);
  }
}
