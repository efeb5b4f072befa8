package org.bonestream.solve.floor;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
import org.joml.Vector3d;

/**
 * Corrects the root by leg odometry. A planted foot's drift in source space is root error, so the
 * drift is integrated, and its recent (high-pass) part is subtracted from the root.
 */
final class FootSlideIntegrator implements Stateful {
  /**
   * If the source gives no root motion, the body coasts between contacts and slows with this time
   * constant.
   */
  private static final double COAST_SECONDS = 0.5;

  /** The time constant that smooths the drift's velocity. */
  private static final double VELOCITY_SECONDS = 0.1;

  private final Vector3d[] ankles = Vectors.array(2);
  private final boolean[] planted = new boolean[2];
  private final Vector3d drift = new Vector3d();
  private final Vector3d lateralDrift = new Vector3d();
  private final Vector3d depthDrift = new Vector3d();
  private final Vector3d driftVelocity = new Vector3d();
  private final Vector3d origin = new Vector3d();
  private boolean hasOrigin;

  /**
   * Fills in the frame's drift and its low-pass filtered copies. Its contacts must be decided
   * already.
   */
  void integrate(GroundedFrame frame) {
    Vector3d step = new Vector3d();

    int plantedCount = 0;
    for (int side = 0; side < 2; side++) {
      if (planted[side] && frame.legs[side].planted) {
        step.sub(ankles[side]).add(frame.root).add(frame.legs[side].ankle);
        plantedCount++;
      }
      frame.ankle(side, ankles[side]);
      planted[side] = frame.legs[side].planted;
    }
    double seconds = frame.stepSeconds;
    if (plantedCount > 0 && seconds > 0) {
      drift.add(step.mul(1.0 / plantedCount, 0, 1.0 / plantedCount));
      driftVelocity.lerp(step.div(seconds), Ramps.lagFraction(seconds, VELOCITY_SECONDS));
    } else if (frame.rootMotion() == RootMotionSource.NONE) {
      double slowing = Ramps.lagFraction(seconds, COAST_SECONDS);
      drift.fma(COAST_SECONDS * slowing, driftVelocity);
      driftVelocity.mul(1 - slowing);
    }
    frame.drift.set(drift);
    frame.lateralDrift.set(
        lateralDrift.lerp(drift, Ramps.lagFraction(seconds, frame.rootMotion().lateralSeconds)));
    frame.depthDrift.set(
        depthDrift.lerp(drift, Ramps.lagFraction(seconds, frame.rootMotion().depthSeconds)));
  }

  /** Fills in the frame's root in model space. */
  void placeRoot(GroundedFrame frame) {
    Vector3d lineOfSight = frame.lineOfSight(new Vector3d());
    double depthCorrection =
        frame.depthDrift.dot(lineOfSight) - frame.lateralDrift.dot(lineOfSight);
    frame
        .placedRoot
        .set(frame.root)
        .sub(frame.drift)
        .add(frame.lateralDrift)
        .fma(depthCorrection, lineOfSight);
    if (!hasOrigin && frame.rootMotion() == RootMotionSource.CAMERA) {
      origin.set(frame.placedRoot);
      hasOrigin = true;
    } else if (frame.rootMotion() == RootMotionSource.MEASURED) {
      // A camera rig has an origin of its own, even if the take began with one camera.
      origin.zero();
      hasOrigin = false;
    }
    frame.placedRoot.sub(origin).y = frame.root.y - frame.floorHeight;
  }

  void cut() {
    planted[0] = false;
    planted[1] = false;
    driftVelocity.zero();
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    Vectors.transfer(io, ankles);
    Vectors.transfer(io, drift, lateralDrift, depthDrift, driftVelocity, origin);
    planted[0] = io.flag(planted[0]);
    planted[1] = io.flag(planted[1]);
    hasOrigin = io.flag(hasOrigin);
  }
}
