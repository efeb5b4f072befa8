package org.bonestream.solve.lift;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.bonestream.capture.Observation;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.solve.net.Mlp;
import org.jspecify.annotations.Nullable;

/** Lifts each observation as it comes, from it and the second before it. */
public final class LiveLifter implements Stateful {
  /** The past is kept no finer than this, however high the frame rate is. */
  private static final long FINEST_US = 15_000;

  private final Supplier<Mlp> model;
  private final double fieldOfView;
  private final List<Sketch> recent = new ArrayList<>();
  private @Nullable Lifter lifter;

  LiveLifter(Supplier<Mlp> model, double fieldOfView) {
    this.model = model;
    this.fieldOfView = fieldOfView;
  }

  /** Takes an observation later than the one before. */
  public Observation lift(Observation seen) {
    if (seen.depth() != Observation.Depth.NONE) {
      return seen;
    }
    VirtualCamera view = new VirtualCamera(seen, fieldOfView);
    Sketch sketch = Sketch.of(seen.timestampUs(), view);
    if (!sketch.showsSomebody()) {
      return seen;
    }
    if (lifter == null) {
      lifter = new Lifter(model.get());
    }
    recent.removeIf(
        old ->
            (double) (seen.timestampUs() - old.timestampUs()) > SketchWindow.REACH_SECONDS * 1e6);
    int index = recent.size();
    recent.add(sketch);
    Observation lifted = lifter.lift(seen, view, recent, index);
    if (index > 0 && seen.timestampUs() - recent.get(index - 1).timestampUs() < FINEST_US) {
      recent.remove(index);
    }
    return lifted;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.version("the lifter", 1);
    io.values(recent, Sketch.CODEC);
  }
}
