package org.bonestream.solve.body;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.joml.Quaterniond;

/**
 * Moves a fraction of each hand's and foot's twist into the bone above it, so that a skinned wrist
 * does not pinch (the candy-wrapper artifact). No joint moves, and the hand or foot keeps its world
 * rotation.
 */
final class TwistShare implements Stateful {
  private static final Bone[] END_BONES = {
    Bone.LEFT_HAND, Bone.RIGHT_HAND, Bone.LEFT_FOOT, Bone.RIGHT_FOOT
  };

  /**
   * The twist angle is unwrapped past 180 degrees up to this, so that the forearm does not flip
   * there.
   */
  private static final double MAX_TWIST_RADIANS = 1.5 * Math.PI;

  private final double fraction;
  private final double[] twists = new double[END_BONES.length];

  TwistShare(double fraction) {
    this.fraction = fraction;
  }

  Pose apply(Pose pose) {
    if (fraction == 0) {
      return pose;
    }
    float[] rotations = pose.rotations().clone();
    Quaterniond end = new Quaterniond();
    Quaterniond transferred = new Quaterniond();
    for (int i = 0; i < END_BONES.length; i++) {
      int bone = END_BONES[i].ordinal();
      boolean hand = i < 2;
      pose.rotation(bone, end);
      double twist =
          Math.IEEEremainder(2 * StrictMath.atan2(hand ? end.x : end.y, end.w), 2 * Math.PI);
      double unwrapped = twists[i] + Math.IEEEremainder(twist - twists[i], 2 * Math.PI);
      twists[i] = Math.abs(unwrapped) < MAX_TWIST_RADIANS ? unwrapped : twist;
      double sine = StrictMath.sin(fraction * twists[i] / 2);
      transferred.set(
          hand ? sine : 0, hand ? 0 : sine, 0, StrictMath.cos(fraction * twists[i] / 2));
      Pose.store(pose.rotation(bone - 1, new Quaterniond()).mul(transferred), rotations, bone - 1);
      Pose.store(transferred.conjugate().mul(end), rotations, bone);
    }
    return pose.withRotations(rotations);
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.numbers(twists);
  }
}
