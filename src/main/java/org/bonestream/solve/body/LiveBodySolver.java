package org.bonestream.solve.body;

import java.io.IOException;
import java.util.Arrays;
import java.util.function.Consumer;
import org.bonestream.capture.Observation;
import org.bonestream.common.state.StateIo;
import org.bonestream.filter.KalmanSmoother;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.LiveSolver;
import org.bonestream.solve.Smoothing;
import org.bonestream.solve.SolveSettings;
import org.bonestream.solve.body.depth.LiveDepthHints;
import org.bonestream.solve.body.sides.SideTracker;
import org.bonestream.solve.body.sides.SwapGroup;
import org.bonestream.solve.floor.LiveFloor;

/**
 * Solves each observation from itself and the earlier ones: side repair, estimation, smoothing,
 * joint limits, floor contact and twist distribution.
 */
final class LiveBodySolver implements LiveSolver<Observation> {
  private static final SwapGroup[] SWAP_GROUPS = SwapGroup.values();

  private final SideTracker[] sideTrackers = new SideTracker[SWAP_GROUPS.length];
  private final PerformerModel performer = PerformerModel.live();
  private final LiveDepthHints depthHints;
  private final BodyEstimator estimator;
  private final KalmanSmoother smoother;
  private final boolean smoothing;
  private final JointLimits jointLimits;
  private final LiveFloor floor;
  private final TwistShare twist;

  LiveBodySolver(SolveSettings settings) {
    Arrays.setAll(sideTrackers, i -> new SideTracker(SWAP_GROUPS[i]));
    depthHints = new LiveDepthHints(settings);
    estimator = new BodyEstimator(settings.fieldOfView(), performer, true);
    smoother = new KalmanSmoother(SmoothingModels.live(settings.strength()));
    smoothing = settings.smoothing() != Smoothing.OFF;
    jointLimits = new JointLimits(smoothing);
    floor = new LiveFloor(settings);
    twist = new TwistShare(settings.twistShare());
  }

  @Override
  public void accept(Observation observation, Consumer<Pose> out) {
    Observation repaired = observation;
    for (int i = 0; i < SWAP_GROUPS.length; i++) {
      sideTrackers[i].step(repaired);
      repaired = SWAP_GROUPS[i].repair(repaired, sideTrackers[i].fault());
    }
    BodyEstimate estimate = estimator.estimate(repaired, depthHints.next(repaired));
    if (estimate.cut) {
      smoother.cut();
      floor.cut();
    }
    smoother.smooth(estimate);
    if (!smoothing) {
      estimate.restoreMeasured();
    }
    out.accept(twist.apply(floor.place(jointLimits.pose(estimate), skeleton())));
  }

  @Override
  public void flush(Consumer<Pose> out) {}

  @Override
  public Skeleton skeleton() {
    return performer.proportions().skeleton();
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.version("the body solver", 2);
    for (SideTracker tracker : sideTrackers) {
      tracker.transfer(io);
    }
    depthHints.transfer(io);
    estimator.transfer(io);
    smoother.transfer(io);
    jointLimits.transfer(io);
    floor.transfer(io);
    twist.transfer(io);
  }
}
