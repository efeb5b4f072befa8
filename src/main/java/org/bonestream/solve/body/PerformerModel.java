package org.bonestream.solve.body;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.solve.body.segment.Proportions;
import org.bonestream.solve.body.segment.SourceQuality;

/** What holds for a whole take, and is learned as its frames arrive. */
record PerformerModel(SourceQuality roughness, CameraTilt level, Proportions proportions)
    implements Stateful {
  /** A live camera may be moved, so its tilt is a mean over about this many seconds. */
  private static final double LEVEL_MEMORY_SECONDS = 20;

  /** A live bone's length is fixed after this many seconds in clear view. */
  private static final double MEASURING_SECONDS = 3;

  static PerformerModel live() {
    return new PerformerModel(
        new SourceQuality(),
        new CameraTilt(LEVEL_MEMORY_SECONDS),
        new Proportions(MEASURING_SECONDS));
  }

  static PerformerModel wholeTake() {
    double forever = Double.POSITIVE_INFINITY;
    return new PerformerModel(
        new SourceQuality(), new CameraTilt(forever), new Proportions(forever));
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    roughness.transfer(io);
    level.transfer(io);
    proportions.transfer(io);
  }
}
