package org.bonestream.take;

import java.io.IOException;
import java.util.function.Consumer;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.solve.inertial.calibration.SensorCalibration;
import org.jspecify.annotations.Nullable;

/** A performer's sensor calibration, which outlives takes. */
final class ImuCalibrationState implements Stateful {
  private byte[] saved = {};
  private @Nullable SensorCalibration calibration;

  /** Whether marked frames have come, so that there is something to remember. */
  private boolean marked;

  boolean isWorthKeeping() {
    return marked;
  }

  /** The frame, calibrated; null for one that was marked or refused. */
  @Nullable ReceivedFrame calibrate(
      ReceivedFrame received, Consumer<String> warn, SessionContext context) throws IOException {
    if (calibration == null) {
      calibration = new SensorCalibration(context.solveConfig().sensors());
      if (saved.length > 0) {
        StateIo.restore(calibration, saved);
      }
    }
    Frame frame;
    try {
      frame = calibration.accept(received.frame(), warn);
    } catch (BadInputException e) {
      context.reject(received.rejected(String.valueOf(e.getMessage())));
      return null;
    }
    marked |= frame == null;
    return frame == null ? null : received.with(frame);
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    marked = io.flag(marked);
    saved = io.bytes(calibration == null ? saved : StateIo.save(calibration));
  }
}
