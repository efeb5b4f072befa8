package org.bonestream.solve.inertial.calibration;

import java.io.IOException;
import java.util.function.Consumer;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.solve.inertial.SensorSettings;
import org.jspecify.annotations.Nullable;

/**
 * Turns one performer's sensor frames into bone orientations and accelerations in model space, and
 * warns where they contradict the settings. Raw frames are calibrated by marked ones: {@code
 * align}, then {@code tpose}. The state outlives takes.
 */
public final class SensorCalibration implements Stateful {
  private final MountingCalibrator calibrator;
  private final ConventionCheck check;

  public SensorCalibration(SensorSettings settings) {
    calibrator = new MountingCalibrator(settings);
    check = new ConventionCheck(settings);
  }

  /**
   * Takes every imu6 frame, in the order of arrival.
   *
   * @return the frame in the default conventions, or null for a marked one
   * @throws BadInputException for a frame that cannot be used
   */
  public @Nullable Frame accept(Frame frame, Consumer<String> warn) {
    if (!(frame.data() instanceof Frame.Inertial data)) {
      return frame;
    }
    ImuReading reading = calibrator.accept(data, frame.timestampUs(), warn);
    if (reading == null) {
      check.acceptMarked(data, frame.timestampUs());
      return null;
    }
    check.accept(data, reading, frame.timestampUs(), warn);
    return frame.with(reading.toData());
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.version("sensor calibration", 1);
    calibrator.transfer(io);
    check.transfer(io);
  }
}
