package org.bonestream.solve.inertial;

import java.io.IOException;
import java.util.List;
import org.bonestream.capture.Frame;
import org.bonestream.common.StateIo;
import org.bonestream.common.Stateful;

/**
 * Reads the same frames with one convention changed, to see whether they make more sense so.
 *
 * @param meaning what it shows if they do
 */
record Rival(Contradiction meaning, Calibrator calibrator, SwingMatch arms) implements Stateful {
  static List<Rival> of(SensorSettings settings) {
    return List.of(
        rival(Contradiction.OTHER_FRAME, settings),
        rival(Contradiction.OTHER_ORDER, settings),
        rival(Contradiction.MIRRORED, settings));
  }

  private static Rival rival(Contradiction meaning, SensorSettings given) {
    SensorSettings changed =
        new SensorSettings(
            other(given.quaternionOrder(), meaning == Contradiction.OTHER_ORDER),
            other(given.matrixOrder(), meaning == Contradiction.OTHER_ORDER),
            other(given.handedness(), meaning == Contradiction.MIRRORED),
            given.accelerationUnit(),
            other(given.accelerationFrame(), meaning == Contradiction.OTHER_FRAME),
            given.gravity(),
            given.sampleRate(),
            given.alignAll(),
            given.forearmTwist());
    return new Rival(meaning, new Calibrator(changed), new SwingMatch(0));
  }

  /** For an enum of two values. */
  private static <E extends Enum<E>> E other(E value, boolean change) {
    E[] both = value.getDeclaringClass().getEnumConstants();
    return change ? both[both[0] == value ? 1 : 0] : value;
  }

  /** Takes a frame that the real settings could read. */
  void accept(Frame.Inertial data, long timestampUs, double stepSeconds) {
    Reading reading = calibrator.accept(data, timestampUs, warning -> {});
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
