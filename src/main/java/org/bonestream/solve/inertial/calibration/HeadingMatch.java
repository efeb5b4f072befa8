package org.bonestream.solve.inertial.calibration;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
import org.bonestream.solve.inertial.Sensor;
import org.joml.Vector3d;

/**
 * Compares the level accelerations of head and pelvis. The two are carried together or rock against
 * each other, so if one always goes square to the other, each sensor has a north of its own.
 */
final class HeadingMatch implements Stateful {
  private static final double LAG_SECONDS = 0.25;

  /** In (m/s²)² times seconds: a few starts and stops. */
  private static final double ENOUGH_MOVEMENT = 8;

  private static final double SIDEWAYS = 0.55;

  private final Vector3d head = new Vector3d();
  private final Vector3d pelvis = new Vector3d();

  /** Integrals over time of the two squares, and of the cross product. */
  private final double[] sums = new double[3];

  void add(ImuReading reading, double stepSeconds) {
    double share = Ramps.share(stepSeconds, LAG_SECONDS);
    head.lerp(reading.accelerations[Sensor.HEAD.ordinal()], share).y = 0;
    pelvis.lerp(reading.accelerations[Sensor.ROOT], share).y = 0;
    sums[0] += stepSeconds * head.lengthSquared();
    sums[1] += stepSeconds * pelvis.lengthSquared();
    sums[2] += stepSeconds * (head.x * pelvis.z - head.z * pelvis.x);
  }

  boolean differ() {
    double movement = Math.sqrt(sums[0] * sums[1]);
    return movement > ENOUGH_MOVEMENT && Math.abs(sums[2]) > SIDEWAYS * movement;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    Vectors.transfer(io, head, pelvis);
    io.numbers(sums);
  }
}
