package org.bonestream.solve.body;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Vectors;
import org.bonestream.solve.body.segment.BoneAxes;
import org.joml.Vector3d;

/**
 * Limits how fast a limb rolls about its own length. A detector's estimate of a nearly straight arm
 * can flip from one frame to the next; the arm then rolls over as fast as a real one can.
 */
final class RollRateLimit implements Stateful {
  private static final double MAX_RADIANS_PER_SECOND = 11;

  private final Vector3d[] previousAxes = Vectors.array(BoneAxes.COUNT);
  private final Vector3d sideways = new Vector3d();
  private boolean started;
  private long timestampUs;
  private double maxStepCosine;
  private double maxStepSine;

  /** Begins a frame. If {@code unlimited} is set, nothing is limited in it. */
  void begin(long nowUs, boolean unlimited) {
    double tangent = MAX_RADIANS_PER_SECOND * (nowUs - timestampUs) / 1e6;
    double secant = Math.sqrt(1 + tangent * tangent);
    maxStepCosine = unlimited || !started ? -2 : 1 / secant;
    maxStepSine = tangent / secant;
    started = true;
    timestampUs = nowUs;
  }

  /**
   * Limits one of the {@link BoneAxes} in place. {@code roll} is a unit vector at right angles to
   * the unit {@code longAxis}.
   */
  void apply(int axis, Vector3d roll, Vector3d longAxis) {
    Vector3d last = Vectors.orthonormalize(previousAxes[axis], longAxis);
    if (roll.dot(last) < maxStepCosine) {
      double side = Math.copySign(maxStepSine, longAxis.cross(last, sideways).dot(roll));
      last.mul(maxStepCosine, roll).fma(side, sideways);
    }
    last.set(roll);
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    started = io.flag(started);
    timestampUs = io.longInteger(timestampUs);
    Vectors.transfer(io, previousAxes);
  }
}
