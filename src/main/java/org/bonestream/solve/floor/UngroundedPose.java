package org.bonestream.solve.floor;

import org.bonestream.skeleton.Pose;

/**
 * A smoothed pose on its way to the floor.
 *
 * @param pose with +Y truly up; its contacts are ignored
 * @param leftPlanted the log of the odds that the left foot is planted, from what the source knows
 *     beyond the pose: 0 for nothing, and plus or minus {@link #SURE} to settle it
 */
public record UngroundedPose(
    Pose pose, RootMotionSource travel, double leftPlanted, double rightPlanted) {
  public static final double SURE = 30;

  /** Leaves contact to the height and speed of the feet. */
  public UngroundedPose(Pose pose, RootMotionSource travel) {
    this(pose, travel, 0, 0);
  }
}
