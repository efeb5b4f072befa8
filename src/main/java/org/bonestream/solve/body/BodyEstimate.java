package org.bonestream.solve.body;

import org.bonestream.filter.Measurements;
import org.bonestream.skeleton.Bone;
import org.bonestream.solve.body.segment.BoneAxes;
import org.bonestream.solve.floor.RootMotionSource;
import org.joml.Vector3d;

/**
 * One frame's estimate of the body, in level space, as vectors to smooth. These are the {@link
 * BoneAxes}, then {@link #ROOT} and {@link #RANGE}. The root's position is the first times the x of
 * the second. They are smoothed apart because a single camera measures the root's direction far
 * better than its distance.
 */
final class BodyEstimate implements Measurements {
  static final int ROOT = BoneAxes.COUNT;
  static final int RANGE = ROOT + 1;
  static final int VECTOR_COUNT = RANGE + 1;

  final float[] confidence = new float[Bone.COUNT];

  /** The log odds that the left and the right foot are planted. */
  final double[] contactLogOdds = new double[2];

  RootMotionSource rootMotion = RootMotionSource.NONE;

  /** Whether the root jumped since the frame before, so that nothing may be smoothed across. */
  boolean cut;

  /** Whether the source has only joint centres, which show no twist of a hand or foot. */
  boolean twistless;

  private final long timestampUs;
  private final double[] measured = new double[3 * VECTOR_COUNT];
  private final double[] weights = new double[VECTOR_COUNT];
  private final double[] smoothed = new double[3 * VECTOR_COUNT];

  BodyEstimate(long timestampUs) {
    this.timestampUs = timestampUs;
  }

  void set(int vector, Vector3d value, double weight) {
    measured[3 * vector] = value.x;
    measured[3 * vector + 1] = value.y;
    measured[3 * vector + 2] = value.z;
    weights[vector] = weight;
  }

  /**
   * Replaces the smoothed values by the measured ones, except in a gap that the smoother bridged.
   */
  void restoreMeasured() {
    for (int vector = 0; vector < VECTOR_COUNT; vector++) {
      if (weights[vector] > 2 * GapFiller.FALLBACK_WEIGHT) {
        System.arraycopy(measured, 3 * vector, smoothed, 3 * vector, 3);
      }
    }
  }

  Vector3d smoothed(int vector, Vector3d dest) {
    return dest.set(smoothed[3 * vector], smoothed[3 * vector + 1], smoothed[3 * vector + 2]);
  }

  @Override
  public double[] smoothed() {
    return smoothed;
  }

  @Override
  public long timestampUs() {
    return timestampUs;
  }

  @Override
  public double[] measured() {
    return measured;
  }

  @Override
  public double[] weights() {
    return weights;
  }
}
