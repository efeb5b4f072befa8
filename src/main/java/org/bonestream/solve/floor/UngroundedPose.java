package org.bonestream.solve.floor;

import org.bonestream.skeleton.Pose;

/**
 * A smoothed pose that is not yet on the floor.
 *
 * @param pose in source space, with +Y truly up; its contacts are ignored
 * @param leftLogOdds the log odds that the left foot is planted, from what the source knows beyond
 *     the pose: 0 for nothing, and plus or minus {@link #CERTAIN_LOG_ODDS} to settle it
 * @param rightLogOdds the same for the right foot
 */
public record UngroundedPose(
    Pose pose, RootMotionSource rootMotion, double leftLogOdds, double rightLogOdds) {
  public static final double CERTAIN_LOG_ODDS = 30;

  /** Leaves contact to the height and speed of the feet. */
  public UngroundedPose(Pose pose, RootMotionSource rootMotion) {
    this(pose, rootMotion, 0, 0);
  }
}
