package org.bonestream.solve.inertial;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Quaternions;
import org.bonestream.solve.inertial.calibration.ImuReading;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Substitutes readings for sensors that drop out, by our own heuristic. A lost sensor follows the
 * body's heading and eases to a standing pose. One that returns is blended back in, so that nothing
 * jumps.
 */
final class DropoutFiller implements Stateful {
  /** The time constant with which a lost sensor eases to the standing pose. */
  private static final double RELAX_SECONDS = 0.7;

  /** The time in which a lost sensor's reliability falls to 0. */
  private static final double FADE_OUT_SECONDS = 0.3;

  /** The time in which a returning sensor's reliability rises to 1. */
  private static final double FADE_IN_SECONDS = 0.15;

  /** How far a forearm hangs below the T-pose in the standing pose. */
  private static final double HANGING_RADIANS = 1.35;

  /** The latest orientations. Its position slots hold the latest accelerations. */
  private final SensorState last = new SensorState();

  /** 1 for a sensor that is present, falling to 0 while it is lost. */
  private final float[] reliability = new float[Sensor.COUNT];

  private boolean started;

  float[] reliability() {
    return reliability.clone();
  }

  /**
   * Changes the reading's orientations and accelerations in place. Which sensors count as present
   * does not change.
   */
  void fill(ImuReading reading, double stepSeconds) {
    if (!started) {
      begin(reading);
    }
    int reference = referenceSensor(reading);
    Quaterniond headingChange = new Quaterniond();
    Vector3d bodyAcceleration = new Vector3d();
    if (reference >= 0) {
      headingChange =
          Quaternions.heading(
              last.orientation(reference).conjugate().premul(reading.orientations[reference]));
      bodyAcceleration.set(reading.accelerations[reference]);
    }
    for (int sensor = Sensor.ROOT; sensor >= 0; sensor--) {
      Quaterniond orientation = reading.orientations[sensor];
      if (!reading.present[sensor]) {
        reliability[sensor] =
            (float) Math.max(0, reliability[sensor] - stepSeconds / FADE_OUT_SECONDS);
        Quaterniond carried = last.orientation(sensor).premul(headingChange);
        Quaterniond facing = sensor == Sensor.ROOT ? carried : reading.orientations[Sensor.ROOT];
        carried.nlerp(
            standingOrientation(sensor, facing),
            Math.min(1, stepSeconds / RELAX_SECONDS),
            orientation);
        bodyAcceleration.lerp(
            last.position(sensor), reliability[sensor], reading.accelerations[sensor]);
      } else if (reliability[sensor] < 1) {
        double gain = stepSeconds / FADE_IN_SECONDS;
        orientation.set(
            last.orientation(sensor)
                .nlerp(orientation, Math.min(1, gain / (1 - reliability[sensor]))));
        reliability[sensor] = (float) Math.min(1, reliability[sensor] + gain);
      }
      last.set(sensor, orientation, reading.accelerations[sensor]);
    }
  }

  /**
   * The reliable sensor that best shows how the whole body moves: the pelvis, else the head, else
   * -1.
   */
  private int referenceSensor(ImuReading reading) {
    for (int sensor = Sensor.ROOT; sensor >= Sensor.LIMBS; sensor--) {
      if (reading.present[sensor] && reliability[sensor] == 1) {
        return sensor;
      }
    }
    return -1;
  }

  private void begin(ImuReading reading) {
    started = true;
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      reliability[sensor] = reading.present[sensor] ? 1 : 0;
    }
    int reference = referenceSensor(reading);
    Quaterniond facing = reference < 0 ? new Quaterniond() : reading.orientations[reference];
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      last.set(
          sensor,
          reading.present[sensor]
              ? reading.orientations[sensor]
              : standingOrientation(sensor, facing),
          new Vector3d());
    }
  }

  private static Quaterniond standingOrientation(int sensor, Quaterniond facing) {
    double roll = sensor < Sensor.ARMS ? -Sensor.side(sensor) * HANGING_RADIANS : 0;
    return Quaternions.heading(facing).mul(Quaternions.fromVector(new Vector3d(0, 0, roll)));
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    last.transfer(io);
    io.floats(reliability);
    started = io.flag(started);
  }
}
