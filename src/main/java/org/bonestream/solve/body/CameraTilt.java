package org.bonestream.solve.body;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** The camera's tilt, as the mean of what the body's balance says of it in each frame. */
final class CameraTilt implements Stateful {
  /** A tilt under the first of these sines is more likely the estimate's error than real. */
  private static final double PITCH_DOUBTED = 0.03;

  private static final double PITCH_BELIEVED = 0.15;
  private static final double ROLL_DOUBTED = 0.05;
  private static final double ROLL_BELIEVED = 0.15;

  /** Before anything is seen, the camera is level with this many seconds' weight. */
  private static final double PRIOR_SECONDS = 0.05;

  /** The true up in the camera's frame. */
  final Vector3d up = new Vector3d(0, 1, 0);

  /** From the camera's frame to a level one with the same heading. */
  final Quaterniond levelling = new Quaterniond();

  private final double memorySeconds;
  private final Vector3d sum = new Vector3d(0, PRIOR_SECONDS, 0);

  CameraTilt(double memorySeconds) {
    this.memorySeconds = memorySeconds;
  }

  /** Takes one guess at the true up, which is worth this many seconds of a clear view. */
  void learn(Vector3d guess, double seconds) {
    sum.mul(1 - Ramps.share(seconds, memorySeconds)).fma(seconds, guess);
    update();
  }

  void forget() {
    sum.set(0, PRIOR_SECONDS, 0);
    update();
  }

  private void update() {
    Vectors.direction(up.set(sum));
    up.x *= Ramps.ramp(Math.abs(up.x), ROLL_DOUBTED, ROLL_BELIEVED);
    up.z *= Ramps.ramp(Math.abs(up.z), PITCH_DOUBTED, PITCH_BELIEVED);
    up.y = Math.max(up.y, 0.1);
    up.normalize();
    levelling.set(-up.z, 0, up.x, 1 + up.y).normalize();
  }

  /** Positive when the camera looks down. */
  double pitchDegrees() {
    return Math.toDegrees(StrictMath.asin(up.z));
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    Vectors.transfer(io, sum);
    update();
  }
}
