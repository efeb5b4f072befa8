package org.bonestream.solve.body;

import java.util.List;
import java.util.function.Consumer;
import org.bonestream.capture.Observation;
import org.bonestream.filter.Lookahead;

/** Repairs confused sides in a take, with later frames to judge each by. */
final class TakeSides {
  private static final double MARGIN_SECONDS = 2;

  private record Step(Observation seen, int trail, int likeliest) {}

  private final Part part;
  private final SideTracker tracker;
  private final Consumer<Observation> out;
  private final Lookahead<Step> lookahead =
      new Lookahead<>(MARGIN_SECONDS, step -> step.seen.timestampUs(), this::finish);

  private TakeSides(Part part, Consumer<Observation> out) {
    this.part = part;
    this.out = out;
    tracker = new SideTracker(part);
  }

  static void repair(Iterable<Observation> take, Consumer<Observation> out) {
    TakeSides arms = new TakeSides(Part.ARMS, out);
    TakeSides legs = new TakeSides(Part.LEGS, arms::accept);
    TakeSides body = new TakeSides(Part.BODY, legs::accept);
    take.forEach(body::accept);
    body.lookahead.end();
    legs.lookahead.end();
    arms.lookahead.end();
  }

  private void accept(Observation seen) {
    int trail = tracker.step(seen);
    lookahead.accept(new Step(seen, trail, tracker.fault()));
  }

  private void finish(List<Step> window, int from, int to) {
    int[] faults = new int[window.size()];
    int last = window.size() - 1;
    faults[last] = window.get(last).likeliest;
    for (int i = last; i > from; i--) {
      faults[i - 1] = SideTracker.faultBefore(window.get(i).trail, faults[i]);
    }
    for (int i = from; i < to; i++) {
      out.accept(part.repair(window.get(i).seen, faults[i]));
    }
  }
}
