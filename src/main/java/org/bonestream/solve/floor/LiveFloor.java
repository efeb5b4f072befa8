package org.bonestream.solve.floor;

import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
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
 * Stands each pose on the floor at y = 0 as it arrives. Only the root, the limbs and the contacts
 * change. With smoothing off, nothing is locked.
 */
public final class LiveFloor implements Stateful {
  /** The time constant that smooths the joints' velocities. */
  private static final double VELOCITY_SECONDS = 0.02;

  private final boolean locking;
  private final FloorHeight floorHeight = new FloorHeight();
  private final List<ContactLock> locks =
      IntStream.rangeClosed(0, GroundedFrame.BACK).mapToObj(ContactLock::new).toList();
  private final Vector3d[] positions = Vectors.array(locks.size());
  private final Vector3d[] velocities = Vectors.array(locks.size());
  private final double[] priorLogOdds = new double[locks.size()];

  public LiveFloor(SolveSettings settings) {
    locking = settings.smoothing() != Smoothing.OFF;
  }

  /** Takes a pose later than the one before. */
  public Pose place(UngroundedPose next, Skeleton skeleton) {
    GroundedFrame frame = new GroundedFrame(next, skeleton);
    floorHeight.update(frame);
    frame.standOnFloor();
    findContacts(frame);
    if (locking) {
      locks.subList(GroundedFrame.SEAT, locks.size()).forEach(lock -> lock.update(frame));
      frame.correctTrunk();
      locks.subList(0, GroundedFrame.SEAT).forEach(lock -> lock.update(frame));
    }
    return frame.toPose(locking);
  }

  /** Announces a discontinuity: the body jumps to another position before the next pose. */
  public void cut() {
    floorHeight.cut();
    locks.forEach(ContactLock::cut);
  }

  private void findContacts(GroundedFrame frame) {
    double seconds = frame.stepSeconds;
    Vector3d step = new Vector3d();
    for (int i = 0; i < positions.length; i++) {
      Contact contact = frame.contacts[i];
      if (seconds > 0) {
        contact.position.sub(positions[i], step).div(seconds);
        velocities[i].lerp(step, Ramps.lagFraction(seconds, VELOCITY_SECONDS));
      } else {
        velocities[i].zero();
      }
      positions[i].set(contact.position);
      contact.weigh(velocities[i].length());
      contact.decide(priorLogOdds[i], 0);
      priorLogOdds[i] = contact.accumulate(priorLogOdds[i], seconds);
    }
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.version("the floor", 2);
    floorHeight.transfer(io);
    for (ContactLock lock : locks) {
      lock.transfer(io);
    }
    Vectors.transfer(io, positions);
    Vectors.transfer(io, velocities);
    io.numbers(priorLogOdds);
  }
}
