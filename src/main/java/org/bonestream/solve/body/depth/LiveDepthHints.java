package org.bonestream.solve.body.depth;

import java.io.IOException;
import org.bonestream.capture.Observation;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Ramps;
import org.bonestream.solve.SolveSettings;
import org.bonestream.solve.lift.Lifters;
import org.bonestream.solve.lift.LiveLifter;

/** Asks for a {@link DepthHint} now and then, and eases towards the latest. */
public final class LiveDepthHints implements Stateful {
  /** The least time between opinions. */
  private static final double STEP_SECONDS = 0.09;

  private static final double EASE_SECONDS = 0.05;

  private final LiveLifter lifter;
  private final float[] nearer = DepthHint.NONE.clone();
  private DepthHint latest = new DepthHint(0, DepthHint.NONE);
  private boolean started;
  private long timestampUs;

  public LiveDepthHints(SolveSettings settings) {
    lifter = Lifters.live(settings);
  }

  /** The result is overwritten by the next call. */
  public float[] next(Observation seen) {
    if (!DepthHint.helps(seen)) {
      return DepthHint.NONE;
    }
    if (!started || (seen.timestampUs() - latest.timestampUs()) / 1e6 >= STEP_SECONDS) {
      latest = DepthHint.between(seen, lifter.lift(DepthHint.flattened(seen)));
    }
    latest.pull(
        nearer,
        started ? Ramps.lagFraction((seen.timestampUs() - timestampUs) / 1e6, EASE_SECONDS) : 1);
    started = true;
    timestampUs = seen.timestampUs();
    return nearer;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    lifter.transfer(io);
    io.floats(nearer);
    latest = new DepthHint(io.longInteger(latest.timestampUs()), io.sizedFloats(latest.nearer()));
    started = io.flag(started);
    timestampUs = io.longInteger(timestampUs);
  }
}
