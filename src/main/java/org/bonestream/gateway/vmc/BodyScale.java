package org.bonestream.gateway.vmc;

import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.joml.Vector3d;

/**
 * Estimates a performer's size as a multiple of the built-in skeleton's. Pose messages do not state
 * it, but the height of the hips shows it while the performer stands. The estimate is a running
 * mean with clamped residuals, which is our own heuristic. The page's mannequin.js does the same.
 */
final class BodyScale {
  private static final int LEFT_FOOT = Bone.LEFT_FOOT.ordinal();
  private static final int RIGHT_FOOT = Bone.RIGHT_FOOT.ordinal();
  private static final double ANKLE_HEIGHT_METERS =
      Skeleton.STANDARD.restPosition(LEFT_FOOT, new Vector3d()).y;

  /**
   * A pose counts as standing only if it puts the built-in skeleton's hips this far above the lower
   * sole. Below that, the body may rest on something else.
   */
  private static final double MIN_STANDING_METERS = 0.8;

  /** The limit of one pose's residual, as a scale, so that a jump hardly changes the estimate. */
  private static final double MAX_RESIDUAL = 0.03;

  private static final int MAX_POSES_AVERAGED = 100;
  private static final double MIN_SCALE = 0.4;
  private static final double MAX_SCALE = 1.4;

  private double scale = 1;
  private int count;

  /** Updates the estimate with this pose, and returns it. */
  double update(Pose pose) {
    Vector3d[] joints = Skeleton.STANDARD.positions(pose);
    double hipsAboveSole =
        joints[0].y - Math.min(joints[LEFT_FOOT].y, joints[RIGHT_FOOT].y) + ANKLE_HEIGHT_METERS;
    double observed = joints[0].y / hipsAboveSole;
    if (hipsAboveSole > MIN_STANDING_METERS && observed > MIN_SCALE && observed < MAX_SCALE) {
      count = Math.min(count + 1, MAX_POSES_AVERAGED);
      double residual = Math.max(-MAX_RESIDUAL, Math.min(MAX_RESIDUAL, observed - scale));
      scale = count == 1 ? observed : scale + residual / count;
    }
    return scale;
  }
}
