package org.bonestream.solve.inertial;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Quaternions;
import org.bonestream.solve.inertial.calibration.ImuReading;
import org.joml.Quaterniond;
import org.joml.Quaterniondc;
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
              last.orientation(reference).conjugate().premul(reading.orientation(reference)));
      bodyAcceleration.set(reading.acceleration(reference));
    }
    for (int sensor = Sensor.ROOT; sensor >= 0; sensor--) {
      Quaterniond orientation = new Quaterniond(reading.orientation(sensor));
      Vector3d acceleration = new Vector3d(reading.acceleration(sensor));
      if (!reading.isPresent(sensor)) {
        reliability[sensor] =
            (float) Math.max(0, reliability[sensor] - stepSeconds / FADE_OUT_SECONDS);
        Quaterniond carried = last.orientation(sensor).premul(headingChange);
        Quaterniondc facing = sensor == Sensor.ROOT ? carried : reading.orientation(Sensor.ROOT);
        carried.nlerp(
            standingOrientation(sensor, facing),
            Math.min(1, stepSeconds / RELAX_SECONDS),
            orientation);
        bodyAcceleration.lerp(last.position(sensor), reliability[sensor], acceleration);
      } else if (reliability[sensor] < 1) {
        double gain = stepSeconds / FADE_IN_SECONDS;
        orientation.set(
            last.orientation(sensor)
                .nlerp(orientation, Math.min(1, gain / (1 - reliability[sensor]))));
        reliability[sensor] = (float) Math.min(1, reliability[sensor] + gain);
      }
      reading.set(sensor, orientation, acceleration);
      last.set(sensor, orientation, acceleration);
    }
  }

  /**
   * The reliable sensor that best shows how the whole body moves: the pelvis, else the head, else
   * -1.
   */
  private int referenceSensor(ImuReading reading) {
    for (int sensor = Sensor.ROOT; sensor >= Sensor.LIMBS; sensor--) {
      if (reading.isPresent(sensor) && reliability[sensor] == 1) {
        return sensor;
      }
    }
    return -1;
  }

  private void begin(ImuReading reading) {
    started = true;
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      reliability[sensor] = reading.isPresent(sensor) ? 1 : 0;
    }
    int reference = referenceSensor(reading);
    Quaterniondc facing = reference < 0 ? new Quaterniond() : reading.orientation(reference);
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      last.set(
          sensor,
          reading.isPresent(sensor)
              ? reading.orientation(sensor)
              : standingOrientation(sensor, facing),
          new Vector3d());
    }
  }

  private static Quaterniond standingOrientation(int sensor, Quaterniondc facing) {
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
