package org.bonestream.solve.body.root;

/** What a frame shows of the root's position. The constants are stored by name. */
public enum RootSource {
  /** Nothing, so the joints that rest give all travel. */
  NONE,

  /**
   * Its position from one camera, which is accurate across the line of sight and noisy along it.
   * The path is moved to start at x = z = 0.
   */
  CAMERA,

  /** Its position, accurate in every direction. The path keeps the source's origin. */
  MEASURED
}
