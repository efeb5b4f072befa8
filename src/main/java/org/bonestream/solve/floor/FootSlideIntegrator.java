package org.bonestream.solve.floor;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
import org.joml.Vector3d;

/**
 * Adds up how far the planted feet slide in the source's space. That is the root's error, and what
 * is recent of it comes off the root.
 */
final class FootSlideIntegrator implements Stateful {
  /** With no travel from the source, the body coasts between steps and slows over this time. */
  private static final double COAST_SECONDS = 0.5;

  private static final double PACE_SECONDS = 0.1;

  private final Vector3d[] ankles = Vectors.array(2);
  private final boolean[] planted = new boolean[2];
  private final Vector3d slid = new Vector3d();
  private final Vector3d slidAcross = new Vector3d();
  private final Vector3d slidAlong = new Vector3d();
  private final Vector3d pace = new Vector3d();
  private final Vector3d origin = new Vector3d();
  private boolean hasOrigin;

  /** Fills in how far the feet have slid, given which are planted. */
  void follow(GroundedFrame stance) {
    Vector3d step = new Vector3d();

    int feet = 0;
    for (int side = 0; side < 2; side++) {
      if (planted[side] && stance.legs[side].planted) {
        step.sub(ankles[side]).add(stance.root).add(stance.legs[side].ankle);
        feet++;
      }
      stance.ankle(side, ankles[side]);
      planted[side] = stance.legs[side].planted;
    }
    double seconds = stance.seconds;
    if (feet > 0 && seconds > 0) {
      slid.add(step.mul(1.0 / feet, 0, 1.0 / feet));
      pace.lerp(step.div(seconds), Ramps.share(seconds, PACE_SECONDS));
    } else if (stance.travel() == RootMotionSource.NONE) {
      double slowing = Ramps.share(seconds, COAST_SECONDS);
      slid.fma(COAST_SECONDS * slowing, pace);
      pace.mul(1 - slowing);
    }
    stance.slid.set(slid);
    stance.slidAcross.set(
        slidAcross.lerp(slid, Ramps.share(seconds, stance.travel().acrossSeconds)));
    stance.slidAlong.set(slidAlong.lerp(slid, Ramps.share(seconds, stance.travel().alongSeconds)));
  }

  /** Fills in the stance's root in the result's space. */
  void place(GroundedFrame stance) {
    Vector3d sight = stance.sight(new Vector3d());
    double along = stance.slidAlong.dot(sight) - stance.slidAcross.dot(sight);
    stance.placed.set(stance.root).sub(stance.slid).add(stance.slidAcross).fma(along, sight);
    if (!hasOrigin && stance.travel() == RootMotionSource.CAMERA) {
      origin.set(stance.placed);
      hasOrigin = true;
    } else if (stance.travel() == RootMotionSource.MEASURED) {
      // A studio has an origin of its own, even if the take began with one camera.
      origin.zero();
      hasOrigin = false;
    }
    stance.placed.sub(origin).y = stance.root.y - stance.floor;
  }

  void cut() {
    planted[0] = false;
    planted[1] = false;
    pace.zero();
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    Vectors.transfer(io, ankles);
    Vectors.transfer(io, slid, slidAcross, slidAlong, pace, origin);
    planted[0] = io.flag(planted[0]);
    planted[1] = io.flag(planted[1]);
    hasOrigin = io.flag(hasOrigin);
  }
}
