package org.bonestream.train;

import org.joml.Vector3d;

/** Seeded random numbers (SplitMix64), spelled out so that no JDK's choice changes the weights. */
final class SplitMix64 {
  private long state;

  SplitMix64(long seed) {
    state = seed;
  }

  private long next() {
    state += 0x9e3779b97f4a7c15L;
    long bits = (state ^ (state >>> 30)) * 0xbf58476d1ce4e5b9L;
    bits = (bits ^ (bits >>> 27)) * 0x94d049bb133111ebL;
    return bits ^ (bits >>> 31);
  }

  double between(double low, double high) {
    return low + (high - low) * (next() >>> 11) * 0x1p-53;
  }

  int below(int bound) {
    return (int) (((next() >>> 32) * bound) >>> 32);
  }

  boolean chance(double probability) {
    return between(0, 1) < probability;
  }

  /** Nearly Gaussian, as the sum of four uniform numbers: never beyond 3.5 deviations. */
  double normal(double deviation) {
    long bits = next();
    long sum = (bits & 0xffff) + (bits >>> 16 & 0xffff) + (bits >>> 32 & 0xffff) + (bits >>> 48);
    return (sum - 2 * 0xffff) * (Math.sqrt(3) / 0x10000) * deviation;
  }

  Vector3d vector(double deviation) {
    return new Vector3d(normal(deviation), normal(deviation), normal(deviation));
  }
}
