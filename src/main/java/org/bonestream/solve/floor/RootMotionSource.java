package org.bonestream.solve.floor;

/**
 * What a source knows of the root's path. The floor may be at any height, unless stated. The
 * constants are stored by name.
 */
public enum RootMotionSource {
  /** Nothing: the root stays still, and the planted foot gives all root motion. */
  NONE(Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY, 0),

  /**
   * Its position from one camera at the origin, which is accurate across the line of sight and
   * noisy along it. The result is moved to start at x = z = 0.
   */
  CAMERA(0.05, 0.4, 0.4),

  /**
   * Its position, accurate in every direction. The path is kept, and only the feet are corrected.
   */
  MEASURED(0, 0, 3),

  /** Its position over a floor that is at y = 0 already. Only the feet are corrected. */
  PLACED(0, 0, Double.POSITIVE_INFINITY);

  /** The time for which the planted foot overrides the root, across the line of sight. */
  final double lateralSeconds;

  /** The time for which the planted foot overrides the root, along the line of sight. */
  final double depthSeconds;

  /** The time constant with which the floor's height follows that of the feet. */
  final double floorSeconds;

  RootMotionSource(double lateralSeconds, double depthSeconds, double floorSeconds) {
    this.lateralSeconds = lateralSeconds;
    this.depthSeconds = depthSeconds;
    this.floorSeconds = floorSeconds;
  }

  boolean knowsFloor() {
    return Double.isInfinite(floorSeconds);
  }
}
