package org.bonestream.fusion;

import java.io.Serializable;
import org.bonestream.common.Ranges;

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
    Ranges.require("max_wait_ms", maxWaitMs, 0, 2000);
    Ranges.require("max_offset_ms", maxOffsetMs, 0, 10_000);
  }
}
