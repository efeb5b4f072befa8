package org.bonestream.solve.body.sides;

import java.util.List;
import java.util.function.Consumer;
import org.bonestream.capture.Observation;
import org.bonestream.filter.Lookahead;

/** Repairs confused sides in a take, with later frames to judge each by. */
public final class OfflineSideRepair {
  private static final double MARGIN_SECONDS = 2;

  private record RepairStep(Observation seen, int trail, int likeliest) {}

  private final SwapGroup part;
  private final SideTracker tracker;
  private final Consumer<Observation> out;
  private final Lookahead<RepairStep> lookahead =
      new Lookahead<>(MARGIN_SECONDS, step -> step.seen.timestampUs(), this::finish);

  private OfflineSideRepair(SwapGroup part, Consumer<Observation> out) {
    this.part = part;
    this.out = out;
    tracker = new SideTracker(part);
  }

  public static void repair(Iterable<Observation> take, Consumer<Observation> out) {
    OfflineSideRepair arms = new OfflineSideRepair(SwapGroup.ARMS, out);
    OfflineSideRepair legs = new OfflineSideRepair(SwapGroup.LEGS, arms::accept);
    OfflineSideRepair body = new OfflineSideRepair(SwapGroup.BODY, legs::accept);
    take.forEach(body::accept);
    body.lookahead.end();
    legs.lookahead.end();
    arms.lookahead.end();
  }

  private void accept(Observation seen) {
    int trail = tracker.step(seen);
    lookahead.accept(new RepairStep(seen, trail, tracker.fault()));
  }

  private void finish(List<RepairStep> window, int from, int to) {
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
