package org.bonestream.solve;

import java.io.Serializable;
import org.bonestream.common.Ranges;

/**
 * How frames become poses.
 *
 * @param smoothing {@code offline} smooths finished takes with past and future, {@code live} only
 *     with the past, and {@code off} does not smooth, on the live topic either
 * @param strength how much to smooth, from 0.1 to 10: 2 remembers about twice as long as 1
 * @param fieldOfView of a single camera, in degrees across the image's diagonal, from 10 to 150, or
 *     0 to find it from each take. It scales travel towards and away from the camera.
 * @param twistShare how much of a hand's or foot's twist goes into the lower arm or leg, from 0 to
 *     1. Skinned rigs without twist bones look best at about 0.5.
 * @param height the performer's true height in metres, from 0.5 to 2.5, or 0 if it is not known
 */
public record SolveSettings(
    Smoothing smoothing, double strength, double fieldOfView, double twistShare, double height)
    implements Serializable {
  public static final SolveSettings DEFAULTS = new SolveSettings(Smoothing.OFFLINE, 1, 0, 0, 0);

  public SolveSettings {
    Ranges.require("strength", strength, 0.1, 10);
    if (fieldOfView != 0) {
      Ranges.require("field_of_view", fieldOfView, 10, 150);
    }
    if (height != 0) {
      Ranges.require("height", height, 0.5, 2.5);
    }
    Ranges.require("twist_share", twistShare, 0, 1);
  }
}
