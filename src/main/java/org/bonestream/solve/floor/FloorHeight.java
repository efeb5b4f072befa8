package org.bonestream.solve.floor;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Ramps;

/** Follows the floor's height under the body, and holds it through a jump. */
final class FloorHeight implements Stateful {
  /** A body whose lowest point rises this many metres above the floor is in the air. */
  private static final double AIRBORNE = 0.06;

  /** No jump lasts longer, in seconds: the floor itself must be higher than was thought. */
  private static final double LONGEST_FLIGHT = 0.9;

  /**
   * A body this many metres off the floor, and not in the air, shows that the floor is elsewhere.
   */
  private static final double DEEP = 0.2;

  private static final double CATCH_UP_SECONDS = 0.12;

  private boolean started;
  private long timestampUs;
  private double height;

  /** Follows faster, so that walking up a floor that seems to slope is not taken for a jump. */
  private double recent;

  private double age;
  private double flight;
  private double rootHeight;

  /** Fills in the stance's time step and floor. */
  void follow(GroundedFrame stance) {
    double lowest = stance.root.y + stance.lowest();
    if (!started) {
      height = stance.travel().knowsFloor() ? 0 : lowest;
      recent = height;
      age = 0;
      timestampUs = stance.timestampUs();
      started = true;
    }
    stance.seconds = (stance.timestampUs() - timestampUs) / 1e6;
    timestampUs = stance.timestampUs();
    age += stance.seconds;
    boolean above =
        stance.travel() != RootMotionSource.NONE && lowest - Math.max(height, recent) > AIRBORNE;
    // Feet that seem to rise under a sinking body belong to a squat that was misjudged.
    above &= flight > 0 || stance.root.y > rootHeight;
    rootHeight = stance.root.y;
    flight = above ? flight + stance.seconds : 0;
    stance.grounded = !above || flight > LONGEST_FLIGHT;
    if (stance.grounded && !stance.travel().knowsFloor()) {
      double lag = Math.min(stance.travel().floorSeconds, age);
      boolean climbing = stance.travel() == RootMotionSource.CAMERA && lowest - height > AIRBORNE;
      if (above || climbing || Math.abs(lowest - height) > DEEP) {
        lag = Math.min(lag, CATCH_UP_SECONDS);
      }
      height += Ramps.share(stance.seconds, lag) * (lowest - height);
      recent += Ramps.share(stance.seconds, CATCH_UP_SECONDS) * (lowest - recent);
    }
    stance.floor = height;
  }

  /** The next stance has nothing to do with the last. */
  void cut() {
    started = false;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    started = io.flag(started);
    timestampUs = io.longInteger(timestampUs);
    height = io.number(height);
    recent = io.number(recent);
    age = io.number(age);
    flight = io.number(flight);
    rootHeight = io.number(rootHeight);
  }
}
