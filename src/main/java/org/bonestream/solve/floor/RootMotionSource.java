package org.bonestream.solve.floor;

/** What a source knows of the root's path. The floor may be at any height, unless stated. */
public enum RootMotionSource {
  /** Nothing: the root stays put, and the planted foot gives all travel. */
  NONE(Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY, 0),

  /**
   * Its place from one camera at the origin: good across the view and rough along it. The result
   * starts at x = z = 0 instead.
   */
  CAMERA(0.05, 0.4, 0.4),

  /** Its place, good in every direction. The path is kept, and only the feet are corrected. */
  MEASURED(0, 0, 3),

  /** Its place over a floor that is at y = 0 already. Only the feet are corrected. */
  PLACED(0, 0, Double.POSITIVE_INFINITY);

  /** For how many seconds the planted foot is believed over the root, across the view. */
  final double acrossSeconds;

  final double alongSeconds;

  /** How slowly the floor's height follows that of the feet, in seconds. */
  final double floorSeconds;

  RootMotionSource(double acrossSeconds, double alongSeconds, double floorSeconds) {
    this.acrossSeconds = acrossSeconds;
    this.alongSeconds = alongSeconds;
    this.floorSeconds = floorSeconds;
  }

  boolean knowsFloor() {
    return Double.isInfinite(floorSeconds);
  }
}
