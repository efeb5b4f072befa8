package org.bonestream.solve;

import java.io.IOException;
import java.util.function.Consumer;
import org.bonestream.capture.Frame;
import org.bonestream.capture.normalize.LiveNormalizer;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.arkit.ArkitSolvers;
import org.bonestream.solve.inertial.InertialSolvers;

/** The live solve of one take, for any kind of source. Each camera's frames must rise in time. */
public final class LiveChain implements Stateful {
  private final LiveSolver<Frame> solver;
  private final QuaternionContinuity continuity = new QuaternionContinuity();
  private long lastUs = Long.MIN_VALUE;
  private boolean holding;

  public LiveChain(SolveConfig config, SourceKind kind) {
    solver =
        switch (kind) {
          case LANDMARKS -> new LiveLandmarks(config);
          case JOINTS -> ArkitSolvers.live(config.arkit(), config.solve());
          case SENSORS -> InertialSolvers.live(config.sensors(), config.solve());
        };
  }

  /** Shows a frame of a finished take beforehand, as {@link LiveNormalizer#preview} describes. */
  void preview(Frame frame) {
    if (solver instanceof LiveLandmarks landmarks) {
      landmarks.preview(frame);
    }
  }

  public void accept(Frame frame, Consumer<Pose> out) {
    if (solver instanceof LiveLandmarks landmarks) {
      landmarks.accept(frame, continuous(out));
      holding = landmarks.isWaiting();
    } else if (frame.timestampUs() > lastUs) {
      lastUs = frame.timestampUs();
      holding = true;
      solver.accept(frame, continuous(out));
    }
  }

  /** Stops waiting for a camera. */
  public void cameraEnded(String camera, Consumer<Pose> out) {
    if (solver instanceof LiveLandmarks landmarks) {
      landmarks.cameraEnded(camera, continuous(out));
      holding = landmarks.isWaiting();
    }
  }

  /** Emits the poses that wait for a slow camera or for later frames. More frames may follow. */
  public void flush(Consumer<Pose> out) {
    solver.flush(continuous(out));
    holding = false;
  }

  /** Whether {@link #flush} could emit anything. */
  public boolean isHolding() {
    return holding;
  }

  public Skeleton skeleton() {
    return solver.skeleton();
  }

  private Consumer<Pose> continuous(Consumer<Pose> out) {
    return pose -> {
      holding &= pose.timestampUs() < lastUs;
      out.accept(continuity.align(pose));
    };
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.version("the live solve", 2);
    lastUs = io.longInteger(lastUs);
    holding = io.flag(holding);
    continuity.transfer(io);
    solver.transfer(io);
  }
}
