package org.bonestream.solve.body;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Vectors;
import org.bonestream.solve.body.segment.BoneAxes;
import org.joml.Vector3d;

/**
 * Keeps a limb from flipping about its own length, which is how a detector's change of mind on a
 * nearly straight arm would show. It rolls over instead, as fast as a real one can.
 */
final class RollLimit implements Stateful {
  /** In radians a second. */
  private static final double TOP_SPEED = 11;

  private final Vector3d[] before = Vectors.array(BoneAxes.COUNT);
  private final Vector3d sideways = new Vector3d();
  private boolean started;
  private long timestampUs;
  private double cosine;
  private double sine;

  /** Begins a frame. If it is {@code free}, nothing is limited in it. */
  void begin(long nowUs, boolean free) {
    double tangent = TOP_SPEED * (nowUs - timestampUs) / 1e6;
    double secant = Math.sqrt(1 + tangent * tangent);
    cosine = free || !started ? -2 : 1 / secant;
    sine = tangent / secant;
    started = true;
    timestampUs = nowUs;
  }

  /**
   * Limits one of the {@link BoneAxes} in place. It is a unit vector across the unit {@code
   * length}.
   */
  void apply(int axis, Vector3d roll, Vector3d length) {
    Vector3d last = Vectors.across(before[axis], length);
    if (roll.dot(last) < cosine) {
      double side = Math.copySign(sine, length.cross(last, sideways).dot(roll));
      last.mul(cosine, roll).fma(side, sideways);
    }
    last.set(roll);
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    started = io.flag(started);
    timestampUs = io.longInteger(timestampUs);
    Vectors.transfer(io, before);
  }
}
