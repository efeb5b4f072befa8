package org.bonestream.solve.inertial;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.capture.Frame;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.solve.inertial.calibration.ImuReading;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * The sensors' recent states, which can be read at any time and so at any sample rate. Positions
 * are integrated from the accelerations by the velocity Verlet method.
 */
public final class SensorHistory implements Stateful {
  private final DropoutFiller dropoutFiller = new DropoutFiller();
  private final List<SensorState> states = new ArrayList<>();
  private final double[] velocities = new double[3 * Sensor.COUNT];
  private final double[] accelerations = new double[3 * Sensor.COUNT];

  /**
   * Appends a calibrated frame.
   *
   * @param stepSeconds since the frame before, above zero
   */
  public PendingFrame add(Frame frame, double stepSeconds) {
    ImuReading reading = ImuReading.calibrated(frame);
    dropoutFiller.fill(reading, stepSeconds);
    SensorState before = states.isEmpty() ? new SensorState() : states.get(states.size() - 1);
    double step = states.isEmpty() ? 0 : stepSeconds;
    SensorState state = new SensorState();
    state.seconds = before.seconds + step;
    int missing = 0;
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      Vector3d position = before.position(sensor);
      for (int axis = 0, at = 3 * sensor; axis < 3; axis++, at++) {
        double midVelocity = velocities[at] + accelerations[at] * step / 2;
        position.setComponent(axis, position.get(axis) + midVelocity * step);
        accelerations[at] = reading.acceleration(sensor).get(axis);
        velocities[at] = midVelocity + accelerations[at] * step / 2;
      }
      state.set(sensor, reading.orientation(sensor), position);
      missing |= reading.isPresent(sensor) ? 0 : 1 << sensor;
    }
    states.add(state);
    return new PendingFrame(
        frame.timestampUs(),
        state.seconds,
        dropoutFiller.reliability(),
        missing,
        reading.features());
  }

  /** The six orientations at a time. */
  public Quaterniond[] orientations(double seconds) {
    SensorState state = at(seconds);
    Quaterniond[] orientations = new Quaterniond[Sensor.COUNT];
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      orientations[sensor] = state.orientation(sensor);
    }
    return orientations;
  }

  double lastSeconds() {
    return states.get(states.size() - 1).seconds;
  }

  /** The interpolated state at a time. A time outside the history gives its nearer end. */
  SensorState at(double seconds) {
    int index = lastNotAfter(seconds);
    SensorState before = states.get(index);
    if (index + 1 == states.size() || seconds - before.seconds < 1e-5) {
      return before;
    }
    SensorState after = states.get(index + 1);
    return after.seconds - seconds < 1e-5 ? after : before.interpolate(after, seconds);
  }

  void forgetBefore(double seconds) {
    states.subList(0, lastNotAfter(seconds)).clear();
  }

  private int lastNotAfter(double seconds) {
    int low = 0;
    int high = states.size() - 1;
    while (low < high) {
      int middle = (low + high + 1) >>> 1;
      if (states.get(middle).seconds <= seconds) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    dropoutFiller.transfer(io);
    io.list(states, SensorState::new);
    io.numbers(velocities);
    io.numbers(accelerations);
  }
}
