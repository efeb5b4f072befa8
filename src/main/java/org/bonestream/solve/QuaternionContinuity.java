package org.bonestream.solve;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;

/**
 * Keeps each bone's quaternion in the hemisphere of the one before it, so that interpolation takes
 * the shorter arc.
 */
final class QuaternionContinuity implements Stateful {
  private final float[] last = Pose.rest(0, Skeleton.STANDARD).rotations();

  Pose align(Pose pose) {
    float[] rotations = pose.rotations();
    boolean copied = false;
    for (int at = 0; at < rotations.length; at += 4) {
      float dot = 0;
      for (int i = at; i < at + 4; i++) {
        dot += rotations[i] * last[i];
      }
      if (dot < 0) {
        if (!copied) {
          rotations = rotations.clone();
          copied = true;
        }
        for (int i = at; i < at + 4; i++) {
          rotations[i] = -rotations[i];
        }
      }
    }
    System.arraycopy(rotations, 0, last, 0, last.length);
    return copied ? pose.withRotations(rotations) : pose;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.floats(last);
  }
}
