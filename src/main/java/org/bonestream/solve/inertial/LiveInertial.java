package org.bonestream.solve.inertial;

import java.io.IOException;
import java.util.function.Consumer;
import org.bonestream.capture.Frame;
import org.bonestream.common.state.StateIo;
import org.bonestream.math.Ramps;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.LiveSolver;
import org.bonestream.solve.Smoothing;
import org.bonestream.solve.SolveSettings;
import org.bonestream.solve.floor.LiveFloor;
import org.bonestream.solve.net.Mlp;

/** Solves sensor frames as they come, at most five frames and 83 ms behind. */
final class LiveInertial implements LiveSolver<Frame> {
  private static final int LOOKAHEAD_FRAMES = 5;
  private static final double LOOKAHEAD_SECONDS = LOOKAHEAD_FRAMES / 60.0;

  /**
   * The time constant that smooths the network's outputs. The sensors' own orientations are not
   * smoothed.
   */
  private static final double TIME_CONSTANT_SECONDS = 0.02;

  private final InertialEstimator estimator;
  private final RootMotion rootMotion = new RootMotion();
  private final LiveFloor floor;
  private final double timeConstantSeconds;
  private final float[] smoothed = new float[InertialOutputs.SIZE];

  /** The time of the last pose on the solver's clock, or -1 before the first. */
  private double previousSeconds = -1;

  LiveInertial(Mlp model, SensorSettings sensors, SolveSettings solve) {
    estimator = new InertialEstimator(model, sensors, LOOKAHEAD_FRAMES, LOOKAHEAD_SECONDS);
    floor = new LiveFloor(solve);
    timeConstantSeconds =
        solve.smoothing() == Smoothing.OFF ? 0 : TIME_CONSTANT_SECONDS * solve.strength();
  }

  @Override
  public void accept(Frame frame, Consumer<Pose> out) {
    estimator.accept(frame, estimate -> out.accept(pose(estimate)));
  }

  @Override
  public void flush(Consumer<Pose> out) {
    estimator.flush(estimate -> out.accept(pose(estimate)));
  }

  private Pose pose(InertialEstimate estimate) {
    double now = estimate.frame().seconds();
    float fraction =
        previousSeconds < 0
            ? 1
            : (float) Ramps.lagFraction(now - previousSeconds, timeConstantSeconds);
    previousSeconds = now;
    for (int i = 0; i < smoothed.length; i++) {
      smoothed[i] += fraction * (estimate.outputs()[i] - smoothed[i]);
    }
    return floor.place(rootMotion.update(estimate.withOutputs(smoothed)), skeleton());
  }

  @Override
  public Skeleton skeleton() {
    return Skeleton.STANDARD;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.version("the inertial solver", 1);
    estimator.transfer(io);
    rootMotion.transfer(io);
    floor.transfer(io);
    io.floats(smoothed);
    previousSeconds = io.number(previousSeconds);
  }
}
