package org.bonestream.solve.floor;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Ramps;

/**
 * Tracks the floor's height in source space as a low-pass filter of the body's lowest point, and
 * holds it through a jump. The method is our own heuristic.
 */
final class FloorHeight implements Stateful {
  /** A body whose lowest point rises this far above the floor is in the air. */
  private static final double AIRBORNE_METERS = 0.06;

  /** No jump lasts longer. After this time, the floor must be higher than was estimated. */
  private static final double MAX_FLIGHT_SECONDS = 0.9;

  /**
   * If a body that is not in the air is this far above or below the floor, the estimate is wrong.
   */
  private static final double MAX_FLOOR_ERROR_METERS = 0.2;

  /** The time constant with which a wrong estimate is corrected. */
  private static final double CATCH_UP_SECONDS = 0.12;

  /** The time constant with which the floor's height follows that of the feet. */
  static final double FOLLOW_SECONDS = 3;

  private boolean started;
  private long timestampUs;
  private double height;

  /** A faster estimate, so that walking up a floor that seems to slope is not taken for a jump. */
  private double fastHeight;

  private double ageSeconds;
  private double flightSeconds;
  private double previousRootHeight;

  /** Fills in the frame's time step, its floor height, and whether it is on the floor. */
  void update(GroundedFrame frame) {
    double lowest = frame.lowest();
    if (!started) {
      height = lowest;
      fastHeight = height;
      ageSeconds = 0;
      timestampUs = frame.timestampUs();
      started = true;
    }
    frame.stepSeconds = (frame.timestampUs() - timestampUs) / 1e6;
    timestampUs = frame.timestampUs();
    ageSeconds += frame.stepSeconds;
    if (frame.source.floorKnown()) {
      return;
    }
    boolean above = lowest - Math.max(height, fastHeight) > AIRBORNE_METERS;
    // Feet that seem to rise under a sinking root are a badly estimated squat, not a jump.
    above &= flightSeconds > 0 || frame.root().y > previousRootHeight;
    previousRootHeight = frame.root().y;
    flightSeconds = above ? flightSeconds + frame.stepSeconds : 0;
    frame.grounded = !above || flightSeconds > MAX_FLIGHT_SECONDS;
    if (frame.grounded) {
      double timeConstant = Math.min(FOLLOW_SECONDS, ageSeconds);
      if (above || Math.abs(lowest - height) > MAX_FLOOR_ERROR_METERS) {
        timeConstant = Math.min(timeConstant, CATCH_UP_SECONDS);
      }
      height += Ramps.lagFraction(frame.stepSeconds, timeConstant) * (lowest - height);
      fastHeight += Ramps.lagFraction(frame.stepSeconds, CATCH_UP_SECONDS) * (lowest - fastHeight);
    }
    frame.floorHeight = height;
  }

  /** Starts afresh at the next frame. */
  void cut() {
    started = false;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    started = io.flag(started);
    timestampUs = io.longInteger(timestampUs);
    height = io.number(height);
    fastHeight = io.number(fastHeight);
    ageSeconds = io.number(ageSeconds);
    flightSeconds = io.number(flightSeconds);
    previousRootHeight = io.number(previousRootHeight);
  }
}
