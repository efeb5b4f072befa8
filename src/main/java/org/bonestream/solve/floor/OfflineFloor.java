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
  private final FloorHeight floorHeight = new FloorHeight();

  private final FootSlideIntegrator slideIntegrator = new FootSlideIntegrator();
  private final FootLock[] locks = {new FootLock(0), new FootLock(1)};

  private final Lookahead<GroundedFrame> lockPass = window(this::lockFeet);
  private final Lookahead<GroundedFrame> rootPass = window(this::placeRoots);
  private final Lookahead<GroundedFrame> contactPass = window(this::findContacts);

  public OfflineFloor(Skeleton skeleton, Consumer<Pose> out) {
    this.skeleton = skeleton;
    this.out = out;
  }

  private static Lookahead<GroundedFrame> window(Lookahead.WindowStep<GroundedFrame> step) {
    return new Lookahead<>(MARGIN_SECONDS, GroundedFrame::timestampUs, step);
  }

  @Override
  public void accept(UngroundedPose next) {
    GroundedFrame frame = new GroundedFrame(next, skeleton);
    floorHeight.update(frame);
    contactPass.accept(frame);
  }

  /** Emits the poses that still wait. More may follow, after a discontinuity. */
  public void end() {
    contactPass.end();
    rootPass.end();
    lockPass.end();

    floorHeight.cut();
    slideIntegrator.cut();
    locks[0].cut();
    locks[1].cut();
  }

  private void findContacts(List<GroundedFrame> window, int from, int to) {
    Vector3d[] velocities = Vectors.array(2);
    for (int i = from; i < window.size(); i++) {
      measureVelocities(window, i, velocities);
      FootContact.computeEvidence(window.get(i), velocities);
    }
    double[] forwardLogOdds = new double[window.size()];
    for (int side = 0; side < 2; side++) {
      double logOdds = 0;
      for (int i = 0; i < to; i++) {
        GroundedFrame frame = window.get(i);
        forwardLogOdds[i] = logOdds;
        logOdds = FootContact.accumulate(logOdds, frame.legs[side].evidence, frame.stepSeconds);
      }
      logOdds = 0;
      for (int i = window.size() - 1; i >= from; i--) {
        GroundedFrame frame = window.get(i);
        Leg leg = frame.legs[side];
        FootContact.decide(leg, forwardLogOdds[i] + leg.evidence + logOdds);
        logOdds = FootContact.accumulate(logOdds, leg.evidence, frame.stepSeconds);
      }
    }

    for (GroundedFrame frame : window.subList(from, to)) {
      slideIntegrator.integrate(frame);
      rootPass.accept(frame);
    }
  }

  private static void measureVelocities(
      List<GroundedFrame> window, int index, Vector3d[] velocities) {
    GroundedFrame before = window.get(velocityEndpoint(window, index, -1));
    GroundedFrame after = window.get(velocityEndpoint(window, index, 1));
    double seconds = (after.timestampUs() - before.timestampUs()) / 1e6;
    for (int side = 0; side < 2; side++) {
      after.ankle(side, velocities[side]).sub(before.root).sub(before.legs[side].ankle);
      velocities[side].mul(seconds > 0 ? 1 / seconds : 0);
    }
  }

  /**
   * The index of the first frame at least {@link #VELOCITY_SECONDS} away in one direction, or of
   * the window's end.
   */
  private static int velocityEndpoint(List<GroundedFrame> window, int index, int step) {
    long timeUs = window.get(index).timestampUs();
    int at = index;
    while (at + step >= 0
        && at + step < window.size()
        && Math.abs(window.get(at).timestampUs() - timeUs) < VELOCITY_SECONDS * 1e6) {
      at += step;
    }
    return at;
  }

  /** Runs the forward low-pass filters backwards as well, which cancels their delay. */
  private void placeRoots(List<GroundedFrame> window, int from, int to) {
    GroundedFrame last = window.get(window.size() - 1);
    Vector3d lateral = new Vector3d(last.lateralDrift);
    Vector3d depth = new Vector3d(last.depthDrift);
    double floor = last.floorHeight;
    for (int i = window.size() - 2; i >= from; i--) {
      GroundedFrame frame = window.get(i);
      double seconds = window.get(i + 1).stepSeconds;
      RootMotionSource rootMotion = frame.rootMotion();
      lateral.lerp(frame.lateralDrift, Ramps.lagFraction(seconds, rootMotion.lateralSeconds));
      depth.lerp(frame.depthDrift, Ramps.lagFraction(seconds, rootMotion.depthSeconds));
      if (frame.grounded) {
        floor += Ramps.lagFraction(seconds, rootMotion.floorSeconds) * (frame.floorHeight - floor);
      }
      if (i < to) {
        frame.lateralDrift.set(lateral);
        frame.depthDrift.set(depth);
        frame.floorHeight = floor;
      }
    }
    for (GroundedFrame frame : window.subList(from, to)) {
      slideIntegrator.placeRoot(frame);
      lockPass.accept(frame);
    }
  }

  private void lockFeet(List<GroundedFrame> window, int from, int to) {
    locks[0].update(window, from, to);
    locks[1].update(window, from, to);
    for (GroundedFrame frame : window.subList(from, to)) {
      for (Leg leg : frame.legs) {
        leg.clearFloor(frame.placedRoot.y);
        leg.applyCorrection();
      }
      out.accept(frame.toPose());
    }
  }
}
