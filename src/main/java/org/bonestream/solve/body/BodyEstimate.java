package org.bonestream.solve.body;

import org.bonestream.filter.Measurements;
import org.bonestream.skeleton.Bone;
import org.bonestream.solve.body.segment.BoneAxes;
import org.bonestream.solve.floor.RootMotionSource;
import org.joml.Vector3d;

/**
 * What one frame says of the body, in a level space: the {@link BoneAxes}, then the root as {@link
 * #ROOT} times the x of {@link #RANGE}. The two are apart because a single camera measures the
 * root's direction far better than its distance.
 */
final class BodyEstimate implements Measurements {
  static final int ROOT = BoneAxes.COUNT;
  static final int RANGE = ROOT + 1;
  static final int VECTORS = RANGE + 1;

  final float[] confidence = new float[Bone.COUNT];

  /** The log of the odds that the left and the right foot are planted. */
  final double[] planted = new double[2];

  RootMotionSource travel = RootMotionSource.NONE;

  /** Whether the body jumped to another place since the frame before. */
  boolean cut;

  /** Whether the source has only joints, which show no twist of a hand or foot. */
  boolean twistless;

  private final long timestampUs;
  private final double[] measured = new double[3 * VECTORS];
  private final double[] weights = new double[VECTORS];
  private final double[] smoothed = new double[3 * VECTORS];

  BodyEstimate(long timestampUs) {
    this.timestampUs = timestampUs;
  }

  void set(int vector, Vector3d value, double weight) {
    measured[3 * vector] = value.x;
    measured[3 * vector + 1] = value.y;
    measured[3 * vector + 2] = value.z;
    weights[vector] = weight;
  }

  /** Goes back to the measured values, but for those in a gap that the smoother bridged. */
  void unsmoothWhatWasSeen() {
    for (int vector = 0; vector < VECTORS; vector++) {
      if (weights[vector] > 2 * GapFiller.GUESS_WEIGHT) {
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
