package org.bonestream.solve.inertial;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Quaternions;
import org.bonestream.solve.inertial.calibration.ImuReading;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Fills in for sensors that drop out. A lost one turns with the body and sinks to a standing pose;
 * one that returns is eased back in, so that nothing jumps.
 */
final class DropoutFiller implements Stateful {
  private static final double SINK_SECONDS = 0.7;
  private static final double FORGET_SECONDS = 0.3;
  private static final double RETURN_SECONDS = 0.15;
  private static final double HANGING_RADIANS = 1.35;

  /** The latest orientations, with the accelerations in the place of places. */
  private final SensorState last = new SensorState();

  /** 1 for a sensor that is there, falling to 0 while it is not. */
  private final float[] trust = new float[Sensor.COUNT];

  private boolean begun;

  float[] trust() {
    return trust.clone();
  }

  /** Changes the reading in place, but for which sensors are present. */
  void fill(ImuReading reading, double stepSeconds) {
    if (!begun) {
      begin(reading);
    }
    int guide = guide(reading);
    Quaterniond carry = new Quaterniond();
    Vector3d bodyPush = new Vector3d();
    if (guide >= 0) {
      carry = Quaternions.heading(last.turn(guide).conjugate().premul(reading.orientations[guide]));
      bodyPush.set(reading.accelerations[guide]);
    }
    for (int sensor = Sensor.ROOT; sensor >= 0; sensor--) {
      Quaterniond turn = reading.orientations[sensor];
      if (!reading.present[sensor]) {
        trust[sensor] = (float) Math.max(0, trust[sensor] - stepSeconds / FORGET_SECONDS);
        Quaterniond carried = last.turn(sensor).premul(carry);
        Quaterniond facing = sensor == Sensor.ROOT ? carried : reading.orientations[Sensor.ROOT];
        carried.nlerp(standing(sensor, facing), Math.min(1, stepSeconds / SINK_SECONDS), turn);
        bodyPush.lerp(last.place(sensor), trust[sensor], reading.accelerations[sensor]);
      } else if (trust[sensor] < 1) {
        double gain = stepSeconds / RETURN_SECONDS;
        turn.set(last.turn(sensor).nlerp(turn, Math.min(1, gain / (1 - trust[sensor]))));
        trust[sensor] = (float) Math.min(1, trust[sensor] + gain);
      }
      last.set(sensor, turn, reading.accelerations[sensor]);
    }
  }

  /** The sensor that best tells how the whole body moves, or -1. */
  private int guide(ImuReading reading) {
    for (int sensor = Sensor.ROOT; sensor >= Sensor.LIMBS; sensor--) {
      if (reading.present[sensor] && trust[sensor] == 1) {
        return sensor;
      }
    }
    return -1;
  }

  private void begin(ImuReading reading) {
    begun = true;
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      trust[sensor] = reading.present[sensor] ? 1 : 0;
    }
    int guide = guide(reading);
    Quaterniond facing = guide < 0 ? new Quaterniond() : reading.orientations[guide];
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      last.set(
          sensor,
          reading.present[sensor] ? reading.orientations[sensor] : standing(sensor, facing),
          new Vector3d());
    }
  }

  private static Quaterniond standing(int sensor, Quaterniond facing) {
    double roll = sensor < Sensor.ARMS ? -Sensor.side(sensor) * HANGING_RADIANS : 0;
    return Quaternions.heading(facing).mul(Quaternions.fromVector(new Vector3d(0, 0, roll)));
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    last.transfer(io);
    io.floats(trust);
    begun = io.flag(begun);
  }
}
