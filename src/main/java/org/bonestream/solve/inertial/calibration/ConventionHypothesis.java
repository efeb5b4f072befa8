package org.bonestream.solve.inertial.calibration;

import java.io.IOException;
import java.util.List;
import org.bonestream.capture.Frame;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.solve.inertial.SensorSettings;

/**
 * Reads the same frames with one convention changed, to test whether they are more consistent that
 * way.
 *
 * @param warning what to tell the user if they are
 */
record ConventionHypothesis(
    ConventionWarning warning, MountingCalibrator calibrator, SwingCorrelation arms)
    implements Stateful {
  static List<ConventionHypothesis> of(SensorSettings settings) {
    return List.of(
        create(ConventionWarning.OTHER_FRAME, settings),
        create(ConventionWarning.OTHER_ORDER, settings),
        create(ConventionWarning.MIRRORED, settings));
  }

  private static ConventionHypothesis create(ConventionWarning warning, SensorSettings given) {
    SensorSettings changed =
        new SensorSettings(
            other(given.quaternionOrder(), warning == ConventionWarning.OTHER_ORDER),
            other(given.matrixOrder(), warning == ConventionWarning.OTHER_ORDER),
            other(given.handedness(), warning == ConventionWarning.MIRRORED),
            given.accelerationUnit(),
            other(given.accelerationFrame(), warning == ConventionWarning.OTHER_FRAME),
            given.gravity(),
            given.sampleRate(),
            given.alignAll(),
            given.forearmTwist());
    return new ConventionHypothesis(
        warning, new MountingCalibrator(changed), new SwingCorrelation(0));
  }

  /** The other value of a two-valued enum, if {@code change} is set. */
  private static <E extends Enum<E>> E other(E value, boolean change) {
    E[] both = value.getDeclaringClass().getEnumConstants();
    return change ? both[both[0] == value ? 1 : 0] : value;
  }

  /** Takes a frame that the real settings could read. */
  void accept(Frame.Inertial data, long timestampUs, double stepSeconds) {
    ImuReading reading = calibrator.accept(data, timestampUs, ignored -> {});
    if (reading != null) {
      arms.add(reading, stepSeconds);
    }
  }

  /**
   * The correlation of the arms' accelerations with their rotation, up to 1. It is 0 for arms that
   * are still or point backwards.
   */
  double score() {
    return arms.hasSwung() && arms.pointsForwards() ? arms.correlation() : 0;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    calibrator.transfer(io);
    arms.transfer(io);
  }
}
