package org.bonestream.solve.inertial.calibration;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Vectors;
import org.bonestream.solve.inertial.Sensor;
import org.joml.Vector3d;

/**
 * Correlates a pair of limbs' accelerations with those that their rotation implies. In most motion,
 * the acceleration of a sensor on a swinging limb is the second derivative of its bone's direction
 * (the swing), times a lever arm of some decimetres.
 */
final class SwingCorrelation implements Stateful {
  /**
   * Both signals pass through two low-pass filters with this time constant, whose differences give
   * the second derivative.
   */
  private static final double TIME_CONSTANT_SECONDS = 0.08;

  /**
   * The swing needed for a result, in (1/s²)² times seconds. It takes about two seconds of walking.
   */
  private static final double MIN_SWING = 250;

  /**
   * For each side: the bone's direction filtered once and twice, then the acceleration filtered
   * once and twice.
   */
  private final Vector3d[] filtered = Vectors.array(8);

  /**
   * The time integrals of swing squared, swing times acceleration, acceleration squared, and the
   * direction's forward component.
   */
  private final double[] sums = new double[4];

  private final boolean[] wasPresent = new boolean[2];
  private final int firstLimb;

  SwingCorrelation(int firstLimb) {
    this.firstLimb = firstLimb;
  }

  /** Adds a reading. A step of 0 restarts the filters. */
  void add(ImuReading reading, double stepSeconds) {
    double fraction = stepSeconds / (stepSeconds + TIME_CONSTANT_SECONDS);
    for (int side = 0, at = 0; side < 2; side++, at += 4) {
      int limb = firstLimb + side;
      Vector3d direction = reading.orientations[limb].transformUnit(Sensor.axis(limb));
      Vector3d acceleration = new Vector3d(reading.accelerations[limb]);
      acceleration.sub(reading.accelerations[Sensor.ROOT]);
      boolean present = reading.present[limb] && reading.present[Sensor.ROOT];
      boolean continuous = present && wasPresent[side] && stepSeconds > 0;
      wasPresent[side] = present;
      filtered[at + 1].lerp(
          filtered[at].lerp(direction, continuous ? fraction : 1), continuous ? fraction : 1);
      filtered[at + 3].lerp(
          filtered[at + 2].lerp(acceleration, continuous ? fraction : 1),
          continuous ? fraction : 1);
      if (continuous) {
        Vector3d ahead = reading.orientations[Sensor.ROOT].transformUnitPositiveZ(new Vector3d());
        sums[3] += stepSeconds * direction.dot(ahead);
        Vector3d swing =
            direction
                .fma(-2, filtered[at])
                .add(filtered[at + 1])
                .div(TIME_CONSTANT_SECONDS * TIME_CONSTANT_SECONDS);
        sums[0] += stepSeconds * swing.lengthSquared();
        sums[1] += stepSeconds * swing.dot(filtered[at + 3]);
        sums[2] += stepSeconds * filtered[at + 3].lengthSquared();
      }
    }
  }

  boolean hasSwung() {
    return sums[0] > MIN_SWING;
  }

  /**
   * The root mean square of the accelerations over that of the swing. It is in metres if they are
   * in m/s².
   */
  double leverMeters() {
    return Math.sqrt(sums[2] / sums[0]);
  }

  /** Whether the limbs mostly point ahead of the pelvis, as forearms do. */
  boolean pointsForwards() {
    return sums[3] > 0;
  }

  /** The correlation of swing and acceleration, from -1 to 1. */
  double correlation() {
    return sums[1] / Math.sqrt(sums[0] * sums[2] + 1e-12);
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    Vectors.transfer(io, filtered);
    io.numbers(sums);
    wasPresent[0] = io.flag(wasPresent[0]);
    wasPresent[1] = io.flag(wasPresent[1]);
  }
}
