package org.bonestream.solve.body.root;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Quaternions;
import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
import org.joml.Quaterniond;
import org.joml.Quaterniondc;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/**
 * The camera's pitch and roll, as the running mean of the up direction that the pose model
 * estimates from the body in each frame. Small angles are shrunk to zero.
 */
public final class CameraTilt implements Stateful {
  /**
   * A pitch whose sine is under this is more likely the estimate's error than real, and is ignored.
   */
  private static final double PITCH_IGNORED_SINE = 0.02;

  /** A pitch whose sine is over this is removed in full. */
  private static final double PITCH_ACCEPTED_SINE = 0.1;

  /** A roll whose sine is under this is ignored. */
  private static final double ROLL_IGNORED_SINE = 0.05;

  /** A roll whose sine is over this is removed in full. */
  private static final double ROLL_ACCEPTED_SINE = 0.13;

  /** The weight of the initial assumption that the camera is level, in seconds of observation. */
  private static final double PRIOR_SECONDS = 0.05;

  /** The true up direction in camera space. */
  private final Vector3d up = new Vector3d(0, 1, 0);

  /** The rotation from camera space to level space. It keeps the heading. */
  private final Quaterniond cameraToLevel = new Quaterniond();

  private final double memorySeconds;
  private final Vector3d sum = new Vector3d(0, PRIOR_SECONDS, 0);

  public CameraTilt(double memorySeconds) {
    this.memorySeconds = memorySeconds;
  }

  public Quaterniondc cameraToLevel() {
    return cameraToLevel;
  }

  /**
   * Adds one estimate of the true up in camera space, weighted by how sure it is. It counts for
   * these seconds.
   */
  public void learn(Vector3d estimatedUp, double weight, double seconds) {
    sum.mul(1 - Ramps.lagFraction(seconds, memorySeconds)).fma(weight * seconds, estimatedUp);
    update();
  }

  public void reset() {
    sum.set(0, PRIOR_SECONDS, 0);
    update();
  }

  private void update() {
    Vectors.normalizeOrUp(up.set(sum));
    up.x *= Ramps.ramp(Math.abs(up.x), ROLL_IGNORED_SINE, ROLL_ACCEPTED_SINE);
    up.z *= Ramps.ramp(Math.abs(up.z), PITCH_IGNORED_SINE, PITCH_ACCEPTED_SINE);
    level();
  }

  /** Turns level space by a small rotation vector, until more is learned. */
  public void correct(Vector3dc rotation) {
    Quaternions.fromVector(rotation).mul(cameraToLevel).transformInverseUnit(up.set(0, 1, 0));
    level();
  }

  private void level() {
    up.y = Math.max(up.y, 0.1);
    up.normalize();
    cameraToLevel.set(-up.z, 0, up.x, 1 + up.y).normalize();
  }

  /** Positive when the camera looks down. */
  public double pitchDegrees() {
    return Math.toDegrees(StrictMath.asin(up.z));
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    Vectors.transfer(io, sum);
    update();
  }
}
