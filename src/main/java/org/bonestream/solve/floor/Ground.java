package org.bonestream.solve.floor;

import java.io.IOException;
import org.bonestream.common.StateIo;
import org.bonestream.common.Stateful;
import org.bonestream.filter.Ease;

/** Follows the floor's height under the body, and holds it through a jump. */
final class Ground implements Stateful {
  /** A body whose lowest point rises this many metres above the floor is in the air. */
  private static final double AIRBORNE = 0.06;

  /** No jump lasts longer, in seconds: the floor itself must be higher than was thought. */
  private static final double LONGEST_FLIGHT = 0.9;

  /** A body this many metres under the floor shows that the floor is lower than was thought. */
  private static final double DEEP = 0.2;

  private static final double CATCH_UP_SECONDS = 0.15;

  private boolean started;
  private long timestampUs;
  private double height;
  private double age;
  private double flight;

  /** Fills in the stance's time step and floor. */
  void follow(Stance stance) {
    double lowest = stance.root.y + stance.lowest();
    if (!started) {
      height = stance.travel().knowsFloor() ? 0 : lowest;
      age = 0;
      timestampUs = stance.timestampUs();
      started = true;
    }
    stance.seconds = (stance.timestampUs() - timestampUs) / 1e6;
    timestampUs = stance.timestampUs();
    age += stance.seconds;
    boolean above = stance.travel() != Travel.NONE && lowest - height > AIRBORNE;
    flight = above ? flight + stance.seconds : 0;
    stance.grounded = !above || flight > LONGEST_FLIGHT;
    if (stance.grounded && !stance.travel().knowsFloor()) {
      double lag = Math.min(stance.travel().floorSeconds, age);
      if (above || height - lowest > DEEP) {
        lag = Math.min(lag, CATCH_UP_SECONDS);
      }
      height += Ease.share(stance.seconds, lag) * (lowest - height);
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
    age = io.number(age);
    flight = io.number(flight);
  }
}
