package org.bonestream.fusion.sync;

import org.bonestream.fusion.camera.LandmarkTree;

/**
 * The main joints in one camera's image at even time steps. Each array is indexed by step times
 * {@link #JOINTS} plus joint. The unit of length is the body size, which is the median distance of
 * a joint from the left shoulder.
 *
 * @param x in body sizes to the right of the joints' median position; likewise {@code y}, downwards
 * @param velocityX in body sizes a second; likewise {@code velocityY}
 * @param weights 0 to 1; 0 where the joint is unknown
 */
record KeypointSeries(float[] x, float[] y, float[] velocityX, float[] velocityY, float[] weights) {
  /** The time step, for 60 samples a second. */
  static final long STEP_US = 16_667;

  static final int JOINTS = LandmarkTree.JOINTS.length;

  static KeypointSeries unknown(int steps) {
    int size = steps * JOINTS;
    return new KeypointSeries(
        new float[size], new float[size], new float[size], new float[size], new float[size]);
  }

  int steps() {
    return weights.length / JOINTS;
  }

  boolean isEmpty() {
    for (float weight : weights) {
      if (weight > 0) {
        return false;
      }
    }
    return true;
  }
}
