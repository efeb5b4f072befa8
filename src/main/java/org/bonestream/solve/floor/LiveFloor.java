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
  private static final double VELOCITY_SECONDS = 0.02;

  private final boolean locking;
  private final FloorHeight ground = new FloorHeight();

  private final FootSlideIntegrator odometer = new FootSlideIntegrator();
  private final FootLock[] locks = {new FootLock(0), new FootLock(1)};
  private final Vector3d[] ankles = Vectors.array(2);
  private final Vector3d[] velocities = Vectors.array(2);
  private final double[] beliefs = new double[2];

  public LiveFloor(SolveSettings settings) {
    locking = settings.smoothing() != Smoothing.OFF;
  }

  /** Takes a pose later than the one before. */
  public Pose place(UngroundedPose next, Skeleton skeleton) {
    GroundedFrame stance = new GroundedFrame(next, skeleton);
    ground.follow(stance);
    findContacts(stance);

    odometer.follow(stance);
    odometer.place(stance);
    for (int side = 0; locking && side < 2; side++) {
      locks[side].follow(stance);
      stance.legs[side].clearFloor(stance.placed.y);
      stance.legs[side].applyCorrection();
    }
    return stance.toPose();
  }

  /** Says that the body jumps to another place before the next pose. */
  public void cut() {
    ground.cut();
    odometer.cut();
    for (int side = 0; side < 2; side++) {
      locks[side].cut();
      velocities[side].zero();
    }
  }

  private void findContacts(GroundedFrame stance) {
    double seconds = stance.seconds;
    Vector3d step = new Vector3d();
    for (int side = 0; side < 2; side++) {
      if (seconds > 0) {
        stance.ankle(side, step).sub(ankles[side]).div(seconds);
        velocities[side].lerp(step, Ramps.share(seconds, VELOCITY_SECONDS));
      }
      stance.ankle(side, ankles[side]);
    }
    FootContact.weigh(stance, velocities);
    for (int side = 0; side < 2; side++) {
      Leg leg = stance.legs[side];
      FootContact.decide(leg, beliefs[side] + leg.evidence);
      beliefs[side] = FootContact.remember(beliefs[side], leg.evidence, seconds);
    }
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.version("the floor", 1);
    ground.transfer(io);

    odometer.transfer(io);
    locks[0].transfer(io);
    locks[1].transfer(io);
    Vectors.transfer(io, ankles);
    Vectors.transfer(io, velocities);
    io.numbers(beliefs);
  }
}
