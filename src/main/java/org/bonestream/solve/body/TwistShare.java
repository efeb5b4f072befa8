package org.bonestream.solve.body;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.joml.Quaterniond;

/**
 * Moves a share of each hand's and foot's twist into the bone above it, so that a skinned wrist
 * does not pinch. No joint moves, and the hand or foot keeps its rotation in the world.
 */
final class TwistShare implements Stateful {
  private static final Bone[] ENDS = {
    Bone.LEFT_HAND, Bone.RIGHT_HAND, Bone.LEFT_FOOT, Bone.RIGHT_FOOT
  };

  /** A twist is followed past a half turn up to this, so that the forearm does not flip there. */
  private static final double MOST_TWIST = 1.5 * Math.PI;

  private final double share;
  private final double[] twists = new double[ENDS.length];

  TwistShare(double share) {
    this.share = share;
  }

  Pose apply(Pose pose) {
    if (share == 0) {
      return pose;
    }
    float[] rotations = pose.rotations().clone();
    Quaterniond end = new Quaterniond();
    Quaterniond moved = new Quaterniond();
    for (int i = 0; i < ENDS.length; i++) {
      int bone = ENDS[i].ordinal();
      boolean hand = i < 2;
      pose.rotation(bone, end);
      double twist =
          Math.IEEEremainder(2 * StrictMath.atan2(hand ? end.x : end.y, end.w), 2 * Math.PI);
      double followed = twists[i] + Math.IEEEremainder(twist - twists[i], 2 * Math.PI);
      twists[i] = Math.abs(followed) < MOST_TWIST ? followed : twist;
      double sine = StrictMath.sin(share * twists[i] / 2);
      moved.set(hand ? sine : 0, hand ? 0 : sine, 0, StrictMath.cos(share * twists[i] / 2));
      Pose.store(pose.rotation(bone - 1, new Quaterniond()).mul(moved), rotations, bone - 1);
      Pose.store(moved.conjugate().mul(end), rotations, bone);
    }
    return pose.withRotations(rotations);
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.numbers(twists);
  }
}
