package org.bonestream.solve.body;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * The camera's pitch and roll, as the running mean of the up direction that the prior estimates
 * from the body in each frame. Small angles are shrunk to zero.
 */
final class CameraTilt implements Stateful {
  /**
   * A pitch whose sine is under this is more likely the estimate's error than real, and is ignored.
   */
  private static final double PITCH_IGNORED_SINE = 0.03;

  /** A pitch whose sine is over this is removed in full. */
  private static final double PITCH_ACCEPTED_SINE = 0.15;

  /** A roll whose sine is under this is ignored. */
  private static final double ROLL_IGNORED_SINE = 0.05;

  /** A roll whose sine is over this is removed in full. */
  private static final double ROLL_ACCEPTED_SINE = 0.15;

  /** The weight of the initial assumption that the camera is level, in seconds of observation. */
  private static final double PRIOR_SECONDS = 0.05;

  /** The true up direction in camera space. */
  final Vector3d up = new Vector3d(0, 1, 0);

  /** The rotation from camera space to level space. It keeps the heading. */
  final Quaterniond cameraToLevel = new Quaterniond();

  private final double memorySeconds;
  private final Vector3d sum = new Vector3d(0, PRIOR_SECONDS, 0);

  CameraTilt(double memorySeconds) {
    this.memorySeconds = memorySeconds;
  }

  /**
   * Adds one estimate of the true up in camera space, weighted by these seconds of a clear view.
   */
  void learn(Vector3d estimatedUp, double seconds) {
    sum.mul(1 - Ramps.lagFraction(seconds, memorySeconds)).fma(seconds, estimatedUp);
    update();
  }

  void reset() {
    sum.set(0, PRIOR_SECONDS, 0);
    update();
  }

  private void update() {
    Vectors.normalizeOrUp(up.set(sum));
    up.x *= Ramps.ramp(Math.abs(up.x), ROLL_IGNORED_SINE, ROLL_ACCEPTED_SINE);
    up.z *= Ramps.ramp(Math.abs(up.z), PITCH_IGNORED_SINE, PITCH_ACCEPTED_SINE);
    up.y = Math.max(up.y, 0.1);
    up.normalize();
    cameraToLevel.set(-up.z, 0, up.x, 1 + up.y).normalize();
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
