package org.bonestream.solve.body;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.bonestream.capture.Observation;
import org.bonestream.common.state.StateIo;
import org.bonestream.filter.KalmanSmoother;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.LiveSolver;
import org.bonestream.solve.Smoothing;
import org.bonestream.solve.SolveSettings;
import org.bonestream.solve.body.model.PoseModel;
import org.bonestream.solve.body.model.RunningAverages;
import org.bonestream.solve.body.root.RootFilter;
import org.bonestream.solve.body.segment.Segments;
import org.bonestream.solve.body.segment.ViewSpaceLandmarks;
import org.bonestream.solve.body.sides.SideTracker;
import org.bonestream.solve.body.sides.SwapGroup;
import org.bonestream.solve.floor.LiveFloor;
import org.bonestream.solve.floor.UngroundedPose;

/**
 * Solves each observation from itself and the earlier ones: side repair, the pose model, smoothing,
 * joint limits, the root, floor contact and twist distribution.
 */
final class LiveBodySolver implements LiveSolver<Observation> {
  private static final SwapGroup[] SWAP_GROUPS = SwapGroup.values();

  private final SideTracker[] sideTrackers = new SideTracker[SWAP_GROUPS.length];
  private final PerformerModel performer;
  private final FrameEncoder encoder;
  private final PoseModel model;
  private final List<RunningAverages> memory;
  private final BodyEstimator estimator;
  private final KalmanSmoother smoother;
  private final boolean smoothing;
  private final JointLimits jointLimits;
  private final RootFilter root;
  private final LiveFloor floor;
  private final TwistShare twist;

  LiveBodySolver(SolveSettings settings, PoseModel model, FieldOfView lens) {
    Arrays.setAll(sideTrackers, i -> new SideTracker(SWAP_GROUPS[i]));
    this.model = model;
    memory = model.newMemory();
    performer = PerformerModel.live(settings.height());
    Segments segments = new Segments(new ViewSpaceLandmarks(lens));
    encoder = new FrameEncoder(segments);
    estimator = new BodyEstimator(segments, performer, true);
    smoother = new KalmanSmoother(SmoothingModels.live(settings.strength()));
    smoothing = settings.smoothing() != Smoothing.OFF;
    jointLimits = new JointLimits(smoothing);
    root = new RootFilter(settings.strength(), false);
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
    BodyEstimate estimate = estimator.estimate(runModel(repaired));
    if (estimate.root.cut()) {
      smoother.cut();
      floor.cut();
    }
    smoother.smooth(estimate);
    if (!smoothing) {
      estimate.restoreMeasured();
    }
    UngroundedPose placed = root.place(jointLimits.pose(estimate), skeleton(), estimate.root);
    out.accept(twist.apply(floor.place(placed, skeleton())));
  }

  private ModelledFrame runModel(Observation observation) {
    FrameEncoder.ModelInput input = encoder.encode(observation);
    if (input == null) {
      return new ModelledFrame(observation, null, false);
    }
    if (input.cut()) {
      memory.forEach(RunningAverages::reset);
    }
    return new ModelledFrame(
        observation,
        model
            .causal(
                new float[][] {input.features()}, List.of(memory), new double[] {input.seconds()})
            .get(0),
        input.cut());
  }

  @Override
  public void flush(Consumer<Pose> out) {}

  @Override
  public Skeleton skeleton() {
    return performer.proportions().skeleton();
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.version("the body solver", 3);
    for (SideTracker tracker : sideTrackers) {
      tracker.transfer(io);
    }
    encoder.transfer(io);
    for (RunningAverages averages : memory) {
      averages.transfer(io);
    }
    estimator.transfer(io);
    smoother.transfer(io);
    jointLimits.transfer(io);
    root.transfer(io);
    floor.transfer(io);
    twist.transfer(io);
  }
}
