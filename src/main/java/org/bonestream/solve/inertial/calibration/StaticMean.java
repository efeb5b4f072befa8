package org.bonestream.solve.inertial.calibration;

import java.io.IOException;
import java.util.Arrays;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** One sensor's mean reading over a run of calibration frames. */
final class StaticMean implements Stateful {
  /**
   * A larger rotation from the mean is movement. It is well above the sway of someone who stands
   * still.
   */
  private static final double MAX_DEVIATION_DEGREES = 8;

  /**
   * A larger difference from the mean acceleration is movement. It is well above the sensors'
   * noise.
   */
  private static final double MAX_DEVIATION_MPS2 = 4;

  /** The sums of the quaternions' x, y, z and w, then of the accelerations' x, y and z. */
  private final double[] sums = new double[7];

  private long count;

  /** Adds a reading, and returns whether it deviates from those before it. */
  boolean add(Quaterniond rotation, Vector3d acceleration) {
    double dot = isEmpty() ? 1 : orientation().dot(rotation);
    boolean moved =
        Math.abs(dot) < Math.cos(Math.toRadians(MAX_DEVIATION_DEGREES) / 2)
            || (!isEmpty() && acceleration().distance(acceleration) > MAX_DEVIATION_MPS2);
    double sign = dot < 0 ? -1 : 1;
    double[] values = {
      sign * rotation.x,
      sign * rotation.y,
      sign * rotation.z,
      sign * rotation.w,
      acceleration.x,
      acceleration.y,
      acceleration.z
    };
    Arrays.setAll(sums, i -> sums[i] + values[i]);
    count++;
    return moved;
  }

  void clear() {
    Arrays.fill(sums, 0);
    count = 0;
  }

  void copy(StaticMean other) {
    System.arraycopy(other.sums, 0, sums, 0, sums.length);
    count = other.count;
  }

  boolean isEmpty() {
    return count == 0;
  }

  Quaterniond orientation() {
    return new Quaterniond(sums[0], sums[1], sums[2], sums[3]).normalize();
  }

  Vector3d acceleration() {
    return new Vector3d(sums[4], sums[5], sums[6]).div((double) count);
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.numbers(sums);
    count = io.longInteger(count);
  }
}
