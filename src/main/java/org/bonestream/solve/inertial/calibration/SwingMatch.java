package org.bonestream.solve.inertial.calibration;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Vectors;
import org.bonestream.solve.inertial.Sensor;
import org.joml.Vector3d;

/**
 * Compares a pair of limbs' accelerations with those that their turning implies. In most motion, a
 * sensor on a swinging limb accelerates like the tip of its bone, times a lever of some decimetres.
 */
final class SwingMatch implements Stateful {
  /** Both signals pass twice through a lag this long, which makes differences of them usable. */
  private static final double LAG_SECONDS = 0.08;

  /** In (1/s²)² times seconds: about two seconds of walking. */
  private static final double ENOUGH_SWING = 250;

  /** For each side: the bone's direction lagged once and twice, then the acceleration likewise. */
  private final Vector3d[] lagged = Vectors.array(8);

  /** Integrals over time of swing², swing times acceleration, acceleration², and forwardness. */
  private final double[] sums = new double[4];

  private final boolean[] following = new boolean[2];
  private final int firstLimb;

  SwingMatch(int firstLimb) {
    this.firstLimb = firstLimb;
  }

  /** With a step of 0, the lags start afresh. */
  void add(ImuReading reading, double stepSeconds) {
    double share = stepSeconds / (stepSeconds + LAG_SECONDS);
    for (int side = 0, at = 0; side < 2; side++, at += 4) {
      int limb = firstLimb + side;
      Vector3d direction = reading.orientations[limb].transformUnit(Sensor.axis(limb));
      Vector3d push = new Vector3d(reading.accelerations[limb]);
      push.sub(reading.accelerations[Sensor.ROOT]);
      boolean present = reading.present[limb] && reading.present[Sensor.ROOT];
      boolean goesOn = present && following[side] && stepSeconds > 0;
      following[side] = present;
      lagged[at + 1].lerp(lagged[at].lerp(direction, goesOn ? share : 1), goesOn ? share : 1);
      lagged[at + 3].lerp(lagged[at + 2].lerp(push, goesOn ? share : 1), goesOn ? share : 1);
      if (goesOn) {
        Vector3d ahead = reading.orientations[Sensor.ROOT].transformUnitPositiveZ(new Vector3d());
        sums[3] += stepSeconds * direction.dot(ahead);
        Vector3d swing =
            direction.fma(-2, lagged[at]).add(lagged[at + 1]).div(LAG_SECONDS * LAG_SECONDS);
        sums[0] += stepSeconds * swing.lengthSquared();
        sums[1] += stepSeconds * swing.dot(lagged[at + 3]);
        sums[2] += stepSeconds * lagged[at + 3].lengthSquared();
      }
    }
  }

  boolean hasSwung() {
    return sums[0] > ENOUGH_SWING;
  }

  /** The size of the accelerations over that of the swing: metres, if they are in m/s². */
  double lever() {
    return Math.sqrt(sums[2] / sums[0]);
  }

  /** Whether the limbs mostly point ahead of the pelvis, as forearms do. */
  boolean pointsForwards() {
    return sums[3] > 0;
  }

  /** From -1 to 1. */
  double correlation() {
    return sums[1] / Math.sqrt(sums[0] * sums[2] + 1e-12);
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    Vectors.transfer(io, lagged);
    io.numbers(sums);
    following[0] = io.flag(following[0]);
    following[1] = io.flag(following[1]);
  }
}
