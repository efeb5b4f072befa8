package org.bonestream.train.motion;

import org.joml.Vector3d;

/** A random vector that varies smoothly with time about a random constant one. */
public final class SmoothNoise {
  private final Vector3d[] knots;
  private final double framesPerKnot;

  /** The two standard deviations are per axis. */
  public SmoothNoise(
      SplitMix64 random,
      int frames,
      double framesPerKnot,
      double constantDeviation,
      double varyingDeviation) {
    this.framesPerKnot = framesPerKnot;
    Vector3d center = random.normalVector(constantDeviation);
    knots = new Vector3d[(int) (frames / framesPerKnot) + 4];
    for (int i = 0; i < knots.length; i++) {
      // The spline keeps 0.74 of its knots' deviation.
      knots[i] = random.normalVector(varyingDeviation / 0.74).add(center);
    }
  }

  /** Evaluates a uniform quadratic B-spline through the random knots. */
  public Vector3d at(int frame) {
    double position = frame / framesPerKnot;
    int knot = (int) position;
    double fraction = position - knot;
    double first = (1 - fraction) * (1 - fraction) / 2;
    double last = fraction * fraction / 2;
    return new Vector3d()
        .fma(first, knots[knot])
        .fma(1 - first - last, knots[knot + 1])
        .fma(last, knots[knot + 2]);
  }
}
