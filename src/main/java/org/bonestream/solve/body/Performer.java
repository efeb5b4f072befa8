package org.bonestream.solve.body;

import java.io.IOException;
import org.bonestream.common.StateIo;
import org.bonestream.common.Stateful;

/** What holds for a whole take, and is learned as its frames arrive. */
record Performer(Roughness roughness, Level level, Proportions proportions) implements Stateful {
  /** A live camera may be moved, so its tilt is a mean over about this many seconds. */
  private static final double LEVEL_MEMORY_SECONDS = 20;

  /** A live bone's length is fixed after this many seconds in clear view. */
  private static final double MEASURING_SECONDS = 3;

  static Performer live() {
    return new Performer(
        new Roughness(), new Level(LEVEL_MEMORY_SECONDS), new Proportions(MEASURING_SECONDS));
  }

  static Performer wholeTake() {
    double forever = Double.POSITIVE_INFINITY;
    return new Performer(new Roughness(), new Level(forever), new Proportions(forever));
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    roughness.transfer(io);
    level.transfer(io);
    proportions.transfer(io);
  }
}
