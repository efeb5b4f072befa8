package org.bonestream.solve.body;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.solve.body.root.CameraTilt;
import org.bonestream.solve.body.segment.Proportions;
import org.bonestream.solve.body.segment.SourceQuality;

/**
 * The properties of a take that do not change from frame to frame, and are learned as its frames
 * arrive.
 */
record PerformerModel(SourceQuality quality, CameraTilt tilt, Proportions proportions)
    implements Stateful {
  /** A live camera may be moved, so its tilt is a mean over about this many seconds. */
  private static final double TILT_MEMORY_SECONDS = 20;

  /** A live bone's length is fixed after this many seconds in clear view. */
  private static final double MEASURING_SECONDS = 3;

  static PerformerModel live(double height) {
    return new PerformerModel(
        new SourceQuality(),
        new CameraTilt(TILT_MEMORY_SECONDS),
        new Proportions(MEASURING_SECONDS, height));
  }

  static PerformerModel offline(double height) {
    double forever = Double.POSITIVE_INFINITY;
    return new PerformerModel(
        new SourceQuality(), new CameraTilt(forever), new Proportions(forever, height));
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    quality.transfer(io);
    tilt.transfer(io);
    proportions.transfer(io);
  }
}
