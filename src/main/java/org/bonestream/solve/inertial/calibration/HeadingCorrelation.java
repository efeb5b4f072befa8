package org.bonestream.solve.inertial.calibration;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
import org.bonestream.solve.inertial.Sensor;
import org.joml.Vector3d;

/**
 * Correlates the horizontal accelerations of the head and the pelvis. The two move together or rock
 * against each other. If one is consistently perpendicular to the other, each sensor has its own
 * heading reference.
 */
final class HeadingCorrelation implements Stateful {
  /** The time constant that smooths both accelerations. */
  private static final double TIME_CONSTANT_SECONDS = 0.25;

  /**
   * The movement needed for a result, in (m/s²)² times seconds. It takes a few starts and stops.
   */
  private static final double MIN_MOVEMENT = 8;

  /** The headings differ if the normalized cross product exceeds this. */
  private static final double MAX_CROSS_CORRELATION = 0.55;

  private final Vector3d head = new Vector3d();
  private final Vector3d pelvis = new Vector3d();

  /**
   * The time integrals of the head's squared acceleration, the pelvis's, and their cross product.
   */
  private final double[] sums = new double[3];

  void add(ImuReading reading, double stepSeconds) {
    double fraction = Ramps.lagFraction(stepSeconds, TIME_CONSTANT_SECONDS);
    head.lerp(reading.accelerations[Sensor.HEAD.ordinal()], fraction).y = 0;
    pelvis.lerp(reading.accelerations[Sensor.ROOT], fraction).y = 0;
    sums[0] += stepSeconds * head.lengthSquared();
    sums[1] += stepSeconds * pelvis.lengthSquared();
    sums[2] += stepSeconds * (head.x * pelvis.z - head.z * pelvis.x);
  }

  boolean differ() {
    double movement = Math.sqrt(sums[0] * sums[1]);
    return movement > MIN_MOVEMENT && Math.abs(sums[2]) > MAX_CROSS_CORRELATION * movement;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    Vectors.transfer(io, head, pelvis);
    io.numbers(sums);
  }
}
