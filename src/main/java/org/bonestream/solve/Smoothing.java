package org.bonestream.solve;

/** Which frames an archive's smoothing may look at. The live topic never looks ahead. */
public enum Smoothing {
  /** Those before and after. */
  OFFLINE,
  /** Only those before, as on the live topic. */
  LIVE,
  /** None: motion is as rough as the detector's, and feet are not held still. */
  OFF
}
