package org.bonestream.solve;

/** Which frames the smoothing of a finished take may use. The live topic never looks ahead. */
public enum Smoothing {
  /** Earlier and later frames. */
  OFFLINE,
  /** Only earlier frames, as on the live topic. */
  LIVE,
  /** None: motion is as noisy as the detector's, and feet are not locked. */
  OFF
}
