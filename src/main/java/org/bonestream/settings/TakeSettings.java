package org.bonestream.settings;

import java.io.Serializable;
import org.bonestream.common.Ranges;

/**
 * How frames are put in order and cut into takes.
 *
 * @param silenceS a take ends when nothing has come for this long, while the job is caught up
 * @param jumpS a take ends when its clock jumps by more than this
 * @param reorderMs how long a live pose waits for a frame that is missing before it
 * @param calibrationS how long a silent performer's sensor calibration is kept
 * @param maxPerformers at one time, in each of the job's parallel tasks
 * @param maxCameras of one performer at one time
 */
public record TakeSettings(
    double silenceS,
    double jumpS,
    int reorderMs,
    double calibrationS,
    int maxPerformers,
    int maxCameras)
    implements Serializable {
  public static final TakeSettings DEFAULTS = new TakeSettings(30, 10, 300, 3600, 10_000, 32);

  public TakeSettings {
    Ranges.require("silence_s", silenceS, 0.5, 86_400);
    Ranges.require("jump_s", jumpS, 0.5, 3600);
    Ranges.require("reorder_ms", reorderMs, 0, 10_000);
    Ranges.require("calibration_s", calibrationS, 1, 1_000_000);
    Ranges.require("max_performers", maxPerformers, 1, 10_000_000);
    Ranges.require("max_cameras", maxCameras, 1, 64);
  }

  public long jumpUs() {
    return Math.round(jumpS * 1e6);
  }

  public long silenceMs() {
    return Math.round(silenceS * 1e3);
  }
}
