package org.bonestream.fusion;

import java.io.Serializable;

/**
 * How several cameras become one motion.
 *
 * @param calibration the cameras' calibration file: {@code cameras.json}, or one from Pose2Sim,
 *     Anipose, FreeMoCap, Caliscope or EasyMocap. Empty: find the cameras from the performer.
 * @param maxWaitMs how far the other cameras may run ahead of a slow one, on the performer's clock,
 *     before a live pose is made without it; milliseconds, 0 to 2000
 * @param maxOffsetMs the largest difference between two cameras' clocks that is looked for;
 *     milliseconds, 0 to 10000. 0 takes the timestamps as they are.
 */
public record FusionSettings(String calibration, int maxWaitMs, int maxOffsetMs)
    implements Serializable {
  public static final FusionSettings DEFAULTS = new FusionSettings("", 250, 2000);

  public FusionSettings {
    if (maxWaitMs < 0 || maxWaitMs > 2000) {
      throw new IllegalArgumentException("max_wait_ms must be from 0 to 2000, not " + maxWaitMs);
    }
    if (maxOffsetMs < 0 || maxOffsetMs > 10_000) {
      throw new IllegalArgumentException(
          "max_offset_ms must be from 0 to 10000, not " + maxOffsetMs);
    }
  }
}
