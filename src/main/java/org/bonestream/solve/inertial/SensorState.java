package org.bonestream.solve.inertial;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.joml.Quaterniond;
import org.joml.Quaterniondc;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/** Where the six sensors were at one time, in model space. */
final class SensorState implements Stateful {
  private static final int STRIDE = 7;

  /** On the solver's own clock, which starts at zero and skips long gaps. */
  double seconds;

  private final double[] values = new double[STRIDE * Sensor.COUNT];

  Quaterniond turn(int sensor) {
    int at = STRIDE * sensor;
    return new Quaterniond(values[at], values[at + 1], values[at + 2], values[at + 3]);
  }

  /**
   * The acceleration integrated twice, in metres. It is off by an unknown place and velocity, and
   * by the sensor's bias, so only its shape over a second or two means anything.
   */
  Vector3d place(int sensor) {
    int at = STRIDE * sensor + 4;
    return new Vector3d(values[at], values[at + 1], values[at + 2]);
  }

  /** Likewise for a point fixed to a sensor's bone, given from the sensor in the T-pose. */
  Vector3d point(int sensor, double x, double y, double z) {
    return turn(sensor).transformUnit(new Vector3d(x, y, z)).add(place(sensor));
  }

  void set(int sensor, Quaterniondc turn, Vector3dc place) {
    int at = STRIDE * sensor;
    values[at] = turn.x();
    values[at + 1] = turn.y();
    values[at + 2] = turn.z();
    values[at + 3] = turn.w();
    values[at + 4] = place.x();
    values[at + 5] = place.y();
    values[at + 6] = place.z();
  }

  /** The moment at a time between this one and a later one. */
  SensorState towards(SensorState next, double time) {
    double share = (time - seconds) / (next.seconds - seconds);
    SensorState between = new SensorState();
    between.seconds = time;
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      between.set(
          sensor,
          turn(sensor).nlerp(next.turn(sensor), share),
          place(sensor).lerp(next.place(sensor), share));
    }
    return between;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    seconds = io.number(seconds);
    io.numbers(values);
  }
}
