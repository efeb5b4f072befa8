package org.bonestream.solve.floor;

import java.util.List;
import java.util.function.Consumer;
import org.bonestream.filter.Lookahead;
import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.joml.Vector3d;

/**
 * Stands a take's poses on the floor at y = 0, looking a few seconds both ways. Only the root, the
 * legs and the contacts change. Give it each pose in rising time, then call {@link #end}.
 */
public final class OfflineFloor implements Consumer<UngroundedPose> {
  private static final double MARGIN_SECONDS = 3;

  /** A foot's velocity is taken over about this many seconds before and after. */
  private static final double VELOCITY_SECONDS = 0.025;

  private final Skeleton skeleton;
  private final Consumer<Pose> out;
  private final FloorHeight ground = new FloorHeight();

  private final FootSlideIntegrator odometer = new FootSlideIntegrator();
  private final FootLock[] locks = {new FootLock(0), new FootLock(1)};

  private final Lookahead<GroundedFrame> locking = window(this::lock);
  private final Lookahead<GroundedFrame> placing = window(this::place);
  private final Lookahead<GroundedFrame> touching = window(this::findContacts);

  public OfflineFloor(Skeleton skeleton, Consumer<Pose> out) {
    this.skeleton = skeleton;
    this.out = out;
  }

  private static Lookahead<GroundedFrame> window(Lookahead.WindowStep<GroundedFrame> step) {
    return new Lookahead<>(MARGIN_SECONDS, GroundedFrame::timestampUs, step);
  }

  @Override
  public void accept(UngroundedPose next) {
    GroundedFrame stance = new GroundedFrame(next, skeleton);
    ground.follow(stance);
    touching.accept(stance);
  }

  /** Gives the poses that still wait. More may follow, with the body in another place. */
  public void end() {
    touching.end();
    placing.end();
    locking.end();

    ground.cut();
    odometer.cut();
    locks[0].cut();
    locks[1].cut();
  }

  private void findContacts(List<GroundedFrame> window, int from, int to) {
    Vector3d[] velocities = Vectors.array(2);
    for (int i = from; i < window.size(); i++) {
      measureVelocities(window, i, velocities);
      FootContact.weigh(window.get(i), velocities);
    }
    double[] past = new double[window.size()];
    for (int side = 0; side < 2; side++) {
      double belief = 0;
      for (int i = 0; i < to; i++) {
        GroundedFrame stance = window.get(i);
        past[i] = belief;
        belief = FootContact.remember(belief, stance.legs[side].evidence, stance.seconds);
      }
      belief = 0;
      for (int i = window.size() - 1; i >= from; i--) {
        GroundedFrame stance = window.get(i);
        Leg leg = stance.legs[side];
        FootContact.decide(leg, past[i] + leg.evidence + belief);
        belief = FootContact.remember(belief, leg.evidence, stance.seconds);
      }
    }

    for (GroundedFrame stance : window.subList(from, to)) {
      odometer.follow(stance);
      placing.accept(stance);
    }
  }

  private static void measureVelocities(
      List<GroundedFrame> window, int index, Vector3d[] velocities) {
    GroundedFrame before = window.get(reach(window, index, -1));
    GroundedFrame after = window.get(reach(window, index, 1));
    double seconds = (after.timestampUs() - before.timestampUs()) / 1e6;
    for (int side = 0; side < 2; side++) {
      after.ankle(side, velocities[side]).sub(before.root).sub(before.legs[side].ankle);
      velocities[side].mul(seconds > 0 ? 1 / seconds : 0);
    }
  }

  private static int reach(List<GroundedFrame> window, int index, int step) {
    long timeUs = window.get(index).timestampUs();
    int at = index;
    while (at + step >= 0
        && at + step < window.size()
        && Math.abs(window.get(at).timestampUs() - timeUs) < VELOCITY_SECONDS * 1e6) {
      at += step;
    }
    return at;
  }

  /** Runs the forward lags backwards as well, which cancels their delay. */
  private void place(List<GroundedFrame> window, int from, int to) {
    GroundedFrame last = window.get(window.size() - 1);
    Vector3d across = new Vector3d(last.slidAcross);
    Vector3d along = new Vector3d(last.slidAlong);
    double floor = last.floor;
    for (int i = window.size() - 2; i >= from; i--) {
      GroundedFrame stance = window.get(i);
      double seconds = window.get(i + 1).seconds;
      RootMotionSource travel = stance.travel();
      across.lerp(stance.slidAcross, Ramps.share(seconds, travel.acrossSeconds));
      along.lerp(stance.slidAlong, Ramps.share(seconds, travel.alongSeconds));
      if (stance.grounded) {
        floor += Ramps.share(seconds, travel.floorSeconds) * (stance.floor - floor);
      }
      if (i < to) {
        stance.slidAcross.set(across);
        stance.slidAlong.set(along);
        stance.floor = floor;
      }
    }
    for (GroundedFrame stance : window.subList(from, to)) {
      odometer.place(stance);
      locking.accept(stance);
    }
  }

  private void lock(List<GroundedFrame> window, int from, int to) {
    locks[0].follow(window, from, to);
    locks[1].follow(window, from, to);
    for (GroundedFrame stance : window.subList(from, to)) {
      for (Leg leg : stance.legs) {
        leg.clearFloor(stance.placed.y);
        leg.applyCorrection();
      }
      out.accept(stance.toPose());
    }
  }
}
