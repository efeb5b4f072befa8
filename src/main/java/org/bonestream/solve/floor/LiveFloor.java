package org.bonestream.solve.floor;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.Smoothing;
import org.bonestream.solve.SolveSettings;
import org.joml.Vector3d;

/**
 * Stands each pose on the floor at y = 0 as it arrives. Only the root, the legs and the contacts
 * change. With smoothing off, the feet are not locked.
 */
public final class LiveFloor implements Stateful {
  /** The time constant that smooths the ankles' velocities. */
  private static final double VELOCITY_SECONDS = 0.02;

  private final boolean locking;
  private final FloorHeight floorHeight = new FloorHeight();

  private final FootSlideIntegrator slideIntegrator = new FootSlideIntegrator();
  private final FootLock[] locks = {new FootLock(0), new FootLock(1)};
  private final Vector3d[] ankles = Vectors.array(2);
  private final Vector3d[] velocities = Vectors.array(2);
  private final double[] priorLogOdds = new double[2];

  public LiveFloor(SolveSettings settings) {
    locking = settings.smoothing() != Smoothing.OFF;
  }

  /** Takes a pose later than the one before. */
  public Pose place(UngroundedPose next, Skeleton skeleton) {
    GroundedFrame frame = new GroundedFrame(next, skeleton);
    floorHeight.update(frame);
    findContacts(frame);

    slideIntegrator.integrate(frame);
    slideIntegrator.placeRoot(frame);
    for (int side = 0; locking && side < 2; side++) {
      locks[side].update(frame);
      frame.legs[side].clearFloor(frame.placedRoot.y);
      frame.legs[side].applyCorrection();
    }
    return frame.toPose();
  }

  /** Announces a discontinuity: the body jumps to another position before the next pose. */
  public void cut() {
    floorHeight.cut();
    slideIntegrator.cut();
    for (int side = 0; side < 2; side++) {
      locks[side].cut();
      velocities[side].zero();
    }
  }

  private void findContacts(GroundedFrame frame) {
    double seconds = frame.stepSeconds;
    Vector3d step = new Vector3d();
    for (int side = 0; side < 2; side++) {
      if (seconds > 0) {
        frame.ankle(side, step).sub(ankles[side]).div(seconds);
        velocities[side].lerp(step, Ramps.lagFraction(seconds, VELOCITY_SECONDS));
      }
      frame.ankle(side, ankles[side]);
    }
    FootContact.computeEvidence(frame, velocities);
    for (int side = 0; side < 2; side++) {
      Leg leg = frame.legs[side];
      FootContact.decide(leg, priorLogOdds[side] + leg.evidence);
      priorLogOdds[side] = FootContact.accumulate(priorLogOdds[side], leg.evidence, seconds);
    }
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.version("the floor", 1);
    floorHeight.transfer(io);

    slideIntegrator.transfer(io);
    locks[0].transfer(io);
    locks[1].transfer(io);
    Vectors.transfer(io, ankles);
    Vectors.transfer(io, velocities);
    io.numbers(priorLogOdds);
  }
}
