package org.bonestream.train.motion;

import org.joml.Vector3d;

/**
 * The SplitMix64 generator of Steele, Lea and Flood (2014). It is written out here, so that a
 * change in the JDK's generators cannot change the weights.
 */
public final class SplitMix64 {
  private long state;

  public SplitMix64(long seed) {
    state = seed;
  }

  private long nextLong() {
    state += 0x9e3779b97f4a7c15L;
    long bits = (state ^ (state >>> 30)) * 0xbf58476d1ce4e5b9L;
    bits = (bits ^ (bits >>> 27)) * 0x94d049bb133111ebL;
    return bits ^ (bits >>> 31);
  }

  /** A uniform number from {@code low} up to {@code high}. */
  public double uniform(double low, double high) {
    return low + (high - low) * (nextLong() >>> 11) * 0x1p-53;
  }

  /** A uniform integer from 0 up to {@code bound}, which is excluded. */
  public int nextInt(int bound) {
    return (int) (((nextLong() >>> 32) * bound) >>> 32);
  }

  public boolean chance(double probability) {
    return uniform(0, 1) < probability;
  }

  /**
   * A nearly Gaussian number, as the sum of four uniform ones. It is never beyond 3.5 deviations.
   */
  public double normal(double deviation) {
    long bits = nextLong();
    long sum = (bits & 0xffff) + (bits >>> 16 & 0xffff) + (bits >>> 32 & 0xffff) + (bits >>> 48);
    return (sum - 2 * 0xffff) * (Math.sqrt(3) / 0x10000) * deviation;
  }

  /** A vector of three {@link #normal} numbers. */
  public Vector3d normalVector(double deviation) {
    return new Vector3d(normal(deviation), normal(deviation), normal(deviation));
  }
}
