package org.bonestream.solve.floor;

import java.util.Arrays;

/**
 * What a source knows of each {@link ContactJoint}, beyond the pose. Log odds of 0 say nothing, and
 * plus or minus {@link #CERTAIN_LOG_ODDS} settle it.
 *
 * @param still the log odds that the joint is at rest
 * @param touching the log odds that it touches the floor
 * @param poseWeight from 0 to 2: how far the joint's solved speed and height count beside these
 */
public record ContactEvidence(double[] still, double[] touching, double poseWeight) {
  public static final double CERTAIN_LOG_ODDS = 30;

  /** Touching is harder to see than resting, so it gets this benefit of the doubt. */
  private static final double TOUCHING_MARGIN = 3;

  /** The log odds that a joint is both at rest and on the floor. */
  public double restingOnFloor(int joint) {
    return Math.min(still[joint], touching[joint] + TOUCHING_MARGIN);
  }

  /** For a source that rests only on its feet, given the log odds that each is planted. */
  public static ContactEvidence ofFeet(double left, double right) {
    double[] still = new double[ContactJoint.COUNT];
    Arrays.fill(still, -CERTAIN_LOG_ODDS);
    still[ContactJoint.LEFT_FOOT.ordinal()] = left;
    still[ContactJoint.RIGHT_FOOT.ordinal()] = right;
    return new ContactEvidence(still, new double[ContactJoint.COUNT], 1);
  }
}
