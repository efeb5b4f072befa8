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
  private static final double MIN_STEP_SECONDS = 0.001;

  /**
   * A longer gap is shortened to this. Accelerations cannot be integrated over it, so the body does
   * not travel on.
   */
  private static final double MAX_STEP_SECONDS = 0.2;

  /** Allows for timestamps that were rounded to milliseconds. */
  private static final double ROUNDING_SECONDS = 0.001;

  private final SensorSettings settings;
  private final Mlp.Runner network;
  private final int lookaheadFrames;
  private final double lookaheadSeconds;
  private final SensorHistory history = new SensorHistory();
  private final List<PendingFrame> waiting = new ArrayList<>();
  private long lastUs;

  /** The lookahead ends at whichever of the two limits comes first. */
  InertialEstimator(
      Mlp model, SensorSettings settings, int lookaheadFrames, double lookaheadSeconds) {
    this.settings = settings;
    this.network = model.runner();
    this.lookaheadFrames = lookaheadFrames;
    this.lookaheadSeconds = lookaheadSeconds;
  }

  void accept(Frame frame, Consumer<InertialEstimate> out) {
    waiting.add(history.add(frame, stepSeconds(frame.timestampUs())));
    lastUs = frame.timestampUs();
    while (waiting.size() > lookaheadFrames
        || history.lastSeconds() - waiting.get(0).seconds() > lookaheadSeconds - ROUNDING_SECONDS) {
      estimateOldest(out);
    }
  }

  void flush(Consumer<InertialEstimate> out) {
    while (!waiting.isEmpty()) {
      estimateOldest(out);
    }
  }

  private double stepSeconds(long timestampUs) {
    if (settings.sampleRate() > 0) {
      return 1 / settings.sampleRate();
    }
    double seconds = ((double) timestampUs - (double) lastUs) / 1e6;
    return Math.max(MIN_STEP_SECONDS, Math.min(MAX_STEP_SECONDS, seconds));
  }

  private void estimateOldest(Consumer<InertialEstimate> out) {
    PendingFrame pending = waiting.remove(0);
    float[] input =
        SensorWindow.around(history, pending, lookaheadSeconds, settings.forearmTwist());
    out.accept(
        new InertialEstimate(
            pending, history.orientations(pending.seconds()), network.apply(input).clone()));
    history.forgetBefore(pending.seconds() - SensorWindow.REACH_SECONDS);
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    history.transfer(io);
    io.values(waiting, PendingFrame.CODEC);
    lastUs = io.longInteger(lastUs);
  }
}
