package org.bonestream.solve.inertial;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.joml.Quaterniond;
import org.joml.Quaterniondc;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/** The orientations and positions of the six sensors at one time, in model space. */
final class SensorState implements Stateful {
  private static final int STRIDE = 7;

  /** The time on the solver's own clock, which starts at zero and skips long gaps. */
  double seconds;

  private final double[] values = new double[STRIDE * Sensor.COUNT];

  Quaterniond orientation(int sensor) {
    int at = STRIDE * sensor;
    return new Quaterniond(values[at], values[at + 1], values[at + 2], values[at + 3]);
  }

  /**
   * The acceleration integrated twice, in metres. It is off by an unknown initial position and
   * velocity, and by the sensor's bias, so only its shape over a second or two means anything.
   */
  Vector3d position(int sensor) {
    int at = STRIDE * sensor + 4;
    return new Vector3d(values[at], values[at + 1], values[at + 2]);
  }

  /**
   * The position of a point that is fixed to a sensor's bone, given by its offset from the sensor
   * in the T-pose.
   */
  Vector3d point(int sensor, double x, double y, double z) {
    return orientation(sensor).transformUnit(new Vector3d(x, y, z)).add(position(sensor));
  }

  void set(int sensor, Quaterniondc orientation, Vector3dc position) {
    int at = STRIDE * sensor;
    values[at] = orientation.x();
    values[at + 1] = orientation.y();
    values[at + 2] = orientation.z();
    values[at + 3] = orientation.w();
    values[at + 4] = position.x();
    values[at + 5] = position.y();
    values[at + 6] = position.z();
  }

  /** Interpolates the state at a time between this one and a later one. */
  SensorState interpolate(SensorState next, double time) {
    double fraction = (time - seconds) / (next.seconds - seconds);
    SensorState result = new SensorState();
    result.seconds = time;
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      result.set(
          sensor,
          orientation(sensor).nlerp(next.orientation(sensor), fraction),
          position(sensor).lerp(next.position(sensor), fraction));
    }
    return result;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    seconds = io.number(seconds);
    io.numbers(values);
  }
}
