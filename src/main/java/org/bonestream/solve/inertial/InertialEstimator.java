package org.bonestream.solve.inertial;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.bonestream.capture.Frame;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.solve.net.Mlp;

/** Runs the network on each frame, once enough later ones have come. */
final class InertialEstimator implements Stateful {
  /** Closer timestamps are taken to be this far apart, which bounds the window's length. */
  private static final double SHORTEST_STEP = 0.001;

  /** Over a longer gap the accelerations say nothing, and the body does not travel on. */
  private static final double LONGEST_STEP = 0.2;

  /** Allows for timestamps that were rounded to milliseconds. */
  private static final double ROUNDING_SECONDS = 0.001;

  private final SensorSettings settings;
  private final Mlp.Runner network;
  private final int aheadFrames;
  private final double aheadSeconds;
  private final SensorTrack track = new SensorTrack();
  private final List<PendingFrame> waiting = new ArrayList<>();
  private long lastUs;

  /** Looks ahead until it meets the first of the two limits. */
  InertialEstimator(Mlp model, SensorSettings settings, int aheadFrames, double aheadSeconds) {
    this.settings = settings;
    this.network = model.runner();
    this.aheadFrames = aheadFrames;
    this.aheadSeconds = aheadSeconds;
  }

  void accept(Frame frame, Consumer<InertialEstimate> out) {
    waiting.add(track.add(frame, step(frame.timestampUs())));
    lastUs = frame.timestampUs();
    while (waiting.size() > aheadFrames
        || track.lastSeconds() - waiting.get(0).seconds() > aheadSeconds - ROUNDING_SECONDS) {
      estimateOldest(out);
    }
  }

  void flush(Consumer<InertialEstimate> out) {
    while (!waiting.isEmpty()) {
      estimateOldest(out);
    }
  }

  private double step(long timestampUs) {
    if (settings.sampleRate() > 0) {
      return 1 / settings.sampleRate();
    }
    double seconds = ((double) timestampUs - (double) lastUs) / 1e6;
    return Math.max(SHORTEST_STEP, Math.min(LONGEST_STEP, seconds));
  }

  private void estimateOldest(Consumer<InertialEstimate> out) {
    PendingFrame sample = waiting.remove(0);
    float[] input = SensorWindow.around(track, sample, aheadSeconds, settings.forearmTwist());
    out.accept(
        new InertialEstimate(sample, track.turns(sample.seconds()), network.apply(input).clone()));
    track.forgetBefore(sample.seconds() - SensorWindow.REACH_SECONDS);
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    track.transfer(io);
    io.values(waiting, PendingFrame.CODEC);
    lastUs = io.longInteger(lastUs);
  }
}
