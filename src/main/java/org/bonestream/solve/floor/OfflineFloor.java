package org.bonestream.solve.floor;

import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.bonestream.filter.Lookahead;
import org.bonestream.math.Ramps;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;

/**
 * Stands a take's poses on the floor at y = 0, looking a few seconds both ways. Only the root, the
 * limbs and the contacts change. Give it each pose in rising time, then call {@link #end}.
 */
public final class OfflineFloor implements Consumer<UngroundedPose> {
  private static final double MARGIN_SECONDS = 3;

  /** A joint's velocity is taken over about this many seconds before and after. */
  private static final double VELOCITY_SECONDS = 0.025;

  /** A lock that sees the future is cheap to release, so it holds a doubtful joint too. */
  private static final double HOLD_LOG_ODDS = 3;

  private final Skeleton skeleton;
  private final Consumer<Pose> out;
  private final FloorHeight floorHeight = new FloorHeight();

  private final List<ContactLock> locks =
      IntStream.rangeClosed(0, GroundedFrame.BACK).mapToObj(ContactLock::new).toList();
  private final Lookahead<GroundedFrame> limbPass = window(this::lockLimbs);
  private final Lookahead<GroundedFrame> trunkPass = window(this::lockTrunk);
  private final Lookahead<GroundedFrame> contactPass = window(this::findContacts);
  private final Lookahead<GroundedFrame> floorPass = window(this::standOnFloor);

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
    floorPass.accept(frame);
  }

  /** Emits the poses that still wait. More may follow, after a discontinuity. */
  public void end() {
    floorPass.end();
    contactPass.end();
    trunkPass.end();
    limbPass.end();
    floorHeight.cut();
    locks.forEach(ContactLock::cut);
  }

  /** Runs the floor's low-pass filter backwards as well, which cancels its delay. */
  private void standOnFloor(List<GroundedFrame> window, int from, int to) {
    double floor = window.get(window.size() - 1).floorHeight;
    for (int i = window.size() - 2; i >= from; i--) {
      GroundedFrame frame = window.get(i);
      if (frame.grounded) {
        floor +=
            Ramps.lagFraction(window.get(i + 1).stepSeconds, FloorHeight.FOLLOW_SECONDS)
                * (frame.floorHeight - floor);
      }
      if (i < to) {
        frame.floorHeight = floor;
      }
    }
    for (GroundedFrame frame : window.subList(from, to)) {
      frame.standOnFloor();
      contactPass.accept(frame);
    }
  }

  private void findContacts(List<GroundedFrame> window, int from, int to) {
    for (int i = from; i < window.size(); i++) {
      GroundedFrame before = window.get(velocityEndpoint(window, i, -1));
      GroundedFrame after = window.get(velocityEndpoint(window, i, 1));
      double seconds = Math.max(1, after.timestampUs() - before.timestampUs()) / 1e6;
      for (int joint = 0; joint < locks.size(); joint++) {
        window
            .get(i)
            .contacts[joint]
            .weigh(
                after.contacts[joint].position.distance(before.contacts[joint].position) / seconds);
      }
    }
    double[] forwardLogOdds = new double[window.size()];
    for (int joint = 0; joint < locks.size(); joint++) {
      double logOdds = 0;
      for (int i = 0; i < to; i++) {
        forwardLogOdds[i] = logOdds;
        logOdds = window.get(i).contacts[joint].accumulate(logOdds, window.get(i).stepSeconds);
      }
      logOdds = 0;
      for (int i = window.size() - 1; i >= from; i--) {
        Contact contact = window.get(i).contacts[joint];
        contact.decide(forwardLogOdds[i] + logOdds, HOLD_LOG_ODDS);
        logOdds = contact.accumulate(logOdds, window.get(i).stepSeconds);
      }
    }
    window.subList(from, to).forEach(trunkPass);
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

  private void lockTrunk(List<GroundedFrame> window, int from, int to) {
    locks.subList(GroundedFrame.SEAT, locks.size()).forEach(lock -> lock.update(window, from, to));
    for (GroundedFrame frame : window.subList(from, to)) {
      frame.correctTrunk();
      limbPass.accept(frame);
    }
  }

  private void lockLimbs(List<GroundedFrame> window, int from, int to) {
    locks.subList(0, GroundedFrame.SEAT).forEach(lock -> lock.update(window, from, to));
    window.subList(from, to).forEach(frame -> out.accept(frame.toPose(true)));
  }
}
