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

/** Repairs sides, estimates, smooths, poses and places each frame, from it and those before it. */
final class LiveBodySolver implements LiveSolver<Observation> {
  private static final SwapGroup[] PARTS = SwapGroup.values();

  private final SideTracker[] sides = new SideTracker[PARTS.length];
  private final PerformerModel performer = PerformerModel.live();
  private final LiveDepthHints hints;
  private final BodyEstimator estimator;
  private final KalmanSmoother smoother;
  private final boolean smoothing;
  private final JointLimits anatomy;
  private final LiveFloor floor;
  private final TwistShare twist;

  LiveBodySolver(SolveSettings settings) {
    Arrays.setAll(sides, i -> new SideTracker(PARTS[i]));
    hints = new LiveDepthHints(settings);
    estimator = new BodyEstimator(settings.fieldOfView(), performer, true);
    smoother = new KalmanSmoother(SmoothingModels.live(settings.strength()));
    smoothing = settings.smoothing() != Smoothing.OFF;
    anatomy = new JointLimits(smoothing);
    floor = new LiveFloor(settings);
    twist = new TwistShare(settings.twistShare());
  }

  @Override
  public void accept(Observation seen, Consumer<Pose> out) {
    Observation repaired = seen;
    for (int i = 0; i < PARTS.length; i++) {
      sides[i].step(repaired);
      repaired = PARTS[i].repair(repaired, sides[i].fault());
    }
    BodyEstimate estimate = estimator.estimate(repaired, hints.next(repaired));
    if (estimate.cut) {
      smoother.cut();
      floor.cut();
    }
    smoother.smooth(estimate);
    if (!smoothing) {
      estimate.unsmoothWhatWasSeen();
    }
    out.accept(twist.apply(floor.place(anatomy.pose(estimate), skeleton())));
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
    for (SideTracker side : sides) {
      side.transfer(io);
    }
    hints.transfer(io);
    estimator.transfer(io);
    smoother.transfer(io);
    anatomy.transfer(io);
    floor.transfer(io);
    twist.transfer(io);
  }
}
