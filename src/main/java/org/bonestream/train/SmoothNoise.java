package org.bonestream.train;

import org.joml.Vector3d;

/** A random vector that changes smoothly with time, about a fixed one. */
final class SmoothNoise {
  private final Vector3d[] knots;
  private final double framesPerKnot;

  /** The two deviations are per axis. */
  SmoothNoise(SplitMix64 dice, int frames, double framesPerKnot, double fixed, double changing) {
    this.framesPerKnot = framesPerKnot;
    Vector3d centre = dice.vector(fixed);
    knots = new Vector3d[(int) (frames / framesPerKnot) + 4];
    for (int i = 0; i < knots.length; i++) {
      // The spline keeps 0.74 of its knots' deviation.
      knots[i] = dice.vector(changing / 0.74).add(centre);
    }
  }

  /** A quadratic B-spline. */
  Vector3d at(int frame) {
    double place = frame / framesPerKnot;
    int knot = (int) place;
    double share = place - knot;
    double first = (1 - share) * (1 - share) / 2;
    double last = share * share / 2;
    return new Vector3d()
        .fma(first, knots[knot])
        .fma(1 - first - last, knots[knot + 1])
        .fma(last, knots[knot + 2]);
  }
}
