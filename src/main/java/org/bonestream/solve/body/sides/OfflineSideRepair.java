package org.bonestream.solve.body.sides;

import java.util.List;
import java.util.function.Consumer;
import org.bonestream.capture.Observation;
import org.bonestream.filter.Lookahead;

/**
 * Repairs swapped sides in a take, by backtracking through the Viterbi trellis of a {@link
 * SideTracker}. Each frame is thus judged by later frames too.
 */
public final class OfflineSideRepair {
  private static final double MARGIN_SECONDS = 2;

  private record RepairStep(Observation observation, int backPointers, int likeliestFault) {}

  private final SwapGroup group;
  private final SideTracker tracker;
  private final Consumer<Observation> out;
  private final Lookahead<RepairStep> lookahead =
      new Lookahead<>(MARGIN_SECONDS, step -> step.observation.timestampUs(), this::finish);

  private OfflineSideRepair(SwapGroup group, Consumer<Observation> out) {
    this.group = group;
    this.out = out;
    tracker = new SideTracker(group);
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

  private void accept(Observation observation) {
    int backPointers = tracker.step(observation);
    lookahead.accept(new RepairStep(observation, backPointers, tracker.fault()));
  }

  private void finish(List<RepairStep> window, int from, int to) {
    int[] faults = new int[window.size()];
    int last = window.size() - 1;
    faults[last] = window.get(last).likeliestFault;
    for (int i = last; i > from; i--) {
      faults[i - 1] = SideTracker.faultBefore(window.get(i).backPointers, faults[i]);
    }
    for (int i = from; i < to; i++) {
      out.accept(group.repair(window.get(i).observation, faults[i]));
    }
  }
}
