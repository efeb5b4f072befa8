package org.bonestream.solve.body;

import org.bonestream.filter.Measurements;
import org.bonestream.skeleton.Bone;
import org.bonestream.solve.body.root.RootEvidence;
import org.bonestream.solve.body.segment.BoneAxes;
import org.joml.Vector3d;

/**
 * One frame's estimate of the body, in level space, with its {@link BoneAxes} as the vectors to
 * smooth.
 */
final class BodyEstimate implements Measurements {
  private static final int VECTOR_COUNT = BoneAxes.COUNT;

  final float[] confidence = new float[Bone.COUNT];
  final RootEvidence root;

  /** Whether the source has only joint centres, which show no twist of a hand or foot. */
  boolean twistless;

  private final long timestampUs;
  private final double[] measured = new double[3 * VECTOR_COUNT];
  private final double[] weights = new double[VECTOR_COUNT];
  private final double[] smoothed = new double[3 * VECTOR_COUNT];

  BodyEstimate(long timestampUs, RootEvidence root) {
    this.root = root;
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

  /** Takes the measured values for the smoothed ones. */
  void skipSmoothing() {
    System.arraycopy(measured, 0, smoothed, 0, measured.length);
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
