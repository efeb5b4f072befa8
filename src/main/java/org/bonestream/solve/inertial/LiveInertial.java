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
  private static final int AHEAD_FRAMES = 5;
  private static final double AHEAD_SECONDS = AHEAD_FRAMES / 60.0;

  /** Only the network's part of a rotation lags by this. The sensors' part is not smoothed. */
  private static final double LAG_SECONDS = 0.02;

  private final InertialEstimator estimator;
  private final RootMotion walker = new RootMotion();
  private final LiveFloor floor;
  private final double lagSeconds;
  private final float[] smoothed = new float[BodyCoding.SIZE];
  private double seconds = -1;

  LiveInertial(Mlp model, SensorSettings sensors, SolveSettings solve) {
    estimator = new InertialEstimator(model, sensors, AHEAD_FRAMES, AHEAD_SECONDS);
    floor = new LiveFloor(solve);
    lagSeconds = solve.smoothing() == Smoothing.OFF ? 0 : LAG_SECONDS * solve.strength();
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
    double now = estimate.sample().seconds();
    float share = seconds < 0 ? 1 : (float) Ramps.share(now - seconds, lagSeconds);
    seconds = now;
    for (int i = 0; i < smoothed.length; i++) {
      smoothed[i] += share * (estimate.code()[i] - smoothed[i]);
    }
    return floor.place(walker.follow(estimate.with(smoothed)), skeleton());
  }

  @Override
  public Skeleton skeleton() {
    return Skeleton.STANDARD;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.version("the inertial solver", 1);
    estimator.transfer(io);
    walker.transfer(io);
    floor.transfer(io);
    io.floats(smoothed);
    seconds = io.number(seconds);
  }
}
