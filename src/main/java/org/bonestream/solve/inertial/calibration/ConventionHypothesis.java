package org.bonestream.solve.inertial.calibration;

import java.io.IOException;
import java.util.List;
import org.bonestream.capture.Frame;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.solve.inertial.SensorSettings;

/**
 * Reads the same frames with one convention changed, to see whether they make more sense so.
 *
 * @param meaning what it shows if they do
 */
record ConventionHypothesis(
    ConventionWarning meaning, MountingCalibrator calibrator, SwingMatch arms) implements Stateful {
  static List<ConventionHypothesis> of(SensorSettings settings) {
    return List.of(
        rival(ConventionWarning.OTHER_FRAME, settings),
        rival(ConventionWarning.OTHER_ORDER, settings),
        rival(ConventionWarning.MIRRORED, settings));
  }

  private static ConventionHypothesis rival(ConventionWarning meaning, SensorSettings given) {
    SensorSettings changed =
        new SensorSettings(
            other(given.quaternionOrder(), meaning == ConventionWarning.OTHER_ORDER),
            other(given.matrixOrder(), meaning == ConventionWarning.OTHER_ORDER),
            other(given.handedness(), meaning == ConventionWarning.MIRRORED),
            given.accelerationUnit(),
            other(given.accelerationFrame(), meaning == ConventionWarning.OTHER_FRAME),
            given.gravity(),
            given.sampleRate(),
            given.alignAll(),
            given.forearmTwist());
    return new ConventionHypothesis(meaning, new MountingCalibrator(changed), new SwingMatch(0));
  }

  /** For an enum of two values. */
  private static <E extends Enum<E>> E other(E value, boolean change) {
    E[] both = value.getDeclaringClass().getEnumConstants();
    return change ? both[both[0] == value ? 1 : 0] : value;
  }

  /** Takes a frame that the real settings could read. */
  void accept(Frame.Inertial data, long timestampUs, double stepSeconds) {
    ImuReading reading = calibrator.accept(data, timestampUs, warning -> {});
    if (reading != null) {
      arms.add(reading, stepSeconds);
    }
  }

  /** How well accelerations and turning agree, up to 1; 0 for arms that are still or backwards. */
  double match() {
    return arms.hasSwung() && arms.pointsForwards() ? arms.correlation() : 0;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    calibrator.transfer(io);
    arms.transfer(io);
  }
}
