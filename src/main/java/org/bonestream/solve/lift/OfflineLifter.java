package org.bonestream.solve.lift;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Observation;
import org.bonestream.filter.Lookahead;
import org.bonestream.solve.net.Mlp;

/** Lifts each observation of a take from it and the second either side of it. */
final class OfflineLifter {
  private final Supplier<Mlp> model;
  private final double fieldOfView;
  private final Consumer<Observation> out;
  private long lifted;
  private long frames;

  /** An observation that needs depth, and its place in the window. */
  private record Flat(int index, VirtualCamera view) {}

  OfflineLifter(Supplier<Mlp> model, double fieldOfView, Consumer<Observation> out) {
    this.model = model;
    this.fieldOfView = fieldOfView;
    this.out = out;
  }

  void lift(Iterable<Observation> take, Findings findings) {
    Lookahead<Observation> windows =
        new Lookahead<>(SketchWindow.REACH_SECONDS, Observation::timestampUs, this::finish);
    take.forEach(windows);
    windows.end();
    if (lifted > 0) {
      findings.metric("lifted_percent", 100.0 * lifted / frames);
    }
  }

  private void finish(List<Observation> window, int from, int to) {
    List<Flat> flats = new ArrayList<>();
    List<Sketch> sketches = new ArrayList<>();
    for (int i = 0; i < window.size(); i++) {
      Observation seen = window.get(i);
      if (seen.depth() == Observation.Depth.NONE) {
        VirtualCamera view = new VirtualCamera(seen, fieldOfView);
        Sketch sketch = Sketch.of(seen.timestampUs(), view);
        if (sketch.showsSomebody()) {
          flats.add(new Flat(i, view));
          sketches.add(sketch);
        }
      }
    }
    List<Observation> done = new ArrayList<>(window.subList(from, to));
    if (!flats.isEmpty()) {
      Lifter lifter = new Lifter(model.get());
      for (int i = 0; i < flats.size(); i++) {
        int index = flats.get(i).index;
        if (index >= from && index < to) {
          done.set(index - from, lifter.lift(window.get(index), flats.get(i).view, sketches, i));
          lifted++;
        }
      }
    }
    frames += done.size();
    done.forEach(out);
  }
}
