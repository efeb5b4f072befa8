package org.bonestream.solve.inertial.calibration;

import java.io.IOException;
import java.util.Arrays;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** One sensor's mean reading over a run of calibration frames. */
final class StaticMean implements Stateful {
  /** Well above the sway of someone who stands still, and the sensors' noise. */
  private static final double MOVED_DEGREES = 8;

  private static final double MOVED_MPS2 = 4;

  /** Quaternion, then acceleration. */
  private final double[] sums = new double[7];

  private long count;

  /** Adds a reading, and tells whether it strays from those before it. */
  boolean add(Quaterniond turn, Vector3d push) {
    double agreement = isEmpty() ? 1 : orientation().dot(turn);
    boolean moved =
        Math.abs(agreement) < Math.cos(Math.toRadians(MOVED_DEGREES) / 2)
            || (!isEmpty() && acceleration().distance(push) > MOVED_MPS2);
    double sign = agreement < 0 ? -1 : 1;
    double[] values = {
      sign * turn.x, sign * turn.y, sign * turn.z, sign * turn.w, push.x, push.y, push.z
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
