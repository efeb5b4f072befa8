package org.bonestream.solve;

import java.io.IOException;
import java.util.function.Consumer;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Observation;
import org.bonestream.capture.normalize.LiveNormalizer;
import org.bonestream.common.state.StateIo;
import org.bonestream.fusion.LiveFusion;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;

/** The live steps for landmarks: normalize, fuse the cameras, and solve the body. */
final class LiveLandmarks implements LiveSolver<Frame> {
  private final LiveNormalizer normalizer;
  private final LiveFusion fusion;
  private final LiveSolver<Observation> body;

  LiveLandmarks(SolveConfig config) {
    normalizer = new LiveNormalizer(config.capture());
    fusion = new LiveFusion(config.fusion(), config.calibration());
    body = config.bodySolvers().live();
  }

  @Override
  public void accept(Frame frame, Consumer<Pose> out) {
    fusion.accept(normalizer.convert(frame), solvingTo(out));
  }

  void preview(Frame frame) {
    normalizer.preview(frame);
  }

  void cameraEnded(String camera, Consumer<Pose> out) {
    fusion.cameraEnded(camera, solvingTo(out));
  }

  boolean isWaiting() {
    return fusion.isWaiting();
  }

  @Override
  public void flush(Consumer<Pose> out) {
    fusion.flush(solvingTo(out));
    body.flush(out);
  }

  private Consumer<Observation> solvingTo(Consumer<Pose> out) {
    return fused -> body.accept(fused, out);
  }

  @Override
  public Skeleton skeleton() {
    return body.skeleton();
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    normalizer.transfer(io);
    fusion.transfer(io);
    body.transfer(io);
  }
}
