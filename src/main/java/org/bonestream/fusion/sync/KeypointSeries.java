package org.bonestream.fusion.sync;

import org.bonestream.fusion.camera.LandmarkTree;

/**
 * The joints in one camera's picture at even steps. Each array is indexed by step times {@link
 * #JOINTS} plus joint. Places are in body sizes from the joints' mean.
 *
 * @param velocityX in body sizes a second, likewise {@code speedY}
 * @param weights 0 to 1; 0 where the joint is unknown
 */
record KeypointSeries(float[] x, float[] y, float[] velocityX, float[] velocityY, float[] weights) {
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
