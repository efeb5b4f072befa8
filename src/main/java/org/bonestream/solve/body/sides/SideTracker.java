package org.bonestream.solve.body.sides;

import java.io.IOException;
import java.util.Arrays;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Observation;
import org.bonestream.capture.Observation.Depth;
import org.bonestream.capture.Observation.Origin;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Vectors;
import org.joml.Vector3d;

/**
 * Finds the frames in which a {@link SwapGroup} has its sides confused, by Viterbi's algorithm.
 * Costs are metres of motion that no body could make. Distrusting the detector costs a little in
 * each frame, so a wrong repair cannot last, and a real turn, which has no jump, costs nothing.
 */
public final class SideTracker implements Stateful {
  /** Motion up to this speed, in metres a second, is free; so is this much error in metres. */
  private static final double FREE_SPEED = 2;

  private static final double FREE_ERROR = 0.04;

  /** The costs, each second, of distrusting the detector and of a body that cannot be. */
  private static final double DISTRUST = 0.45;

  private static final double IMPLAUSIBLE = 2;

  /** A detector's depth counts for this share. */
  private static final double DEPTH_SHARE = 0.6;

  private static final double LONGEST_STEP_SECONDS = 0.1;
  private static final double NEVER = 1e3;

  private final SwapGroup part;
  private final double[] costs;
  private final double[] jumps;
  private final double[] next;
  private Vector3d[] before;
  private Vector3d[] now;
  private boolean started;
  private long timestampUs;

  public SideTracker(SwapGroup part) {
    this.part = part;
    costs = new double[part.faults()];
    jumps = new double[part.faults()];
    next = new double[part.faults()];
    before = Vectors.array(2 * part.telling.size());
    now = Vectors.array(before.length);
  }

  /** The latest frame's likeliest fault, as far as is known by now. */
  public int fault() {
    int best = 0;
    for (int fault = 1; fault < costs.length; fault++) {
      best = costs[fault] < costs[best] ? fault : best;
    }
    return best;
  }

  /** The fault of the frame before, given a frame's own and what {@link #step} returned for it. */
  static int faultBefore(int trail, int fault) {
    return (trail >> (2 * fault)) & 3;
  }

  /** Takes the next frame, and returns its trail. */
  public int step(Observation seen) {
    if (!load(seen)) {
      // Each fault follows itself.
      return 0b11_10_01_00;
    }
    double seconds = started ? (seen.timestampUs() - timestampUs) / 1e6 : LONGEST_STEP_SECONDS;
    double depthShare = seen.depth() == Depth.TRIANGULATED ? 1 : DEPTH_SHARE;
    for (int change = 0; change < jumps.length; change++) {
      double free = FREE_ERROR + FREE_SPEED * seconds;
      jumps[change] = started ? Math.max(0, distance(change, depthShare) - free) : 0;
    }
    double plausibility = part.plausibility(seen);
    int trail = 0;
    for (int fault = 0; fault < costs.length; fault++) {
      int best = 0;
      for (int last = 1; last < costs.length; last++) {
        best = costs[last] + jumps[last ^ fault] < costs[best] + jumps[best ^ fault] ? last : best;
      }
      trail |= best << (2 * fault);
      next[fault] =
          costs[best]
              + jumps[best ^ fault]
              + Math.min(seconds, LONGEST_STEP_SECONDS) * costEachSecond(seen, fault, plausibility);
    }
    System.arraycopy(next, 0, costs, 0, costs.length);
    double least = costs[fault()];
    Arrays.setAll(costs, fault -> next[fault] - least);
    Vector3d[] spare = before;
    before = now;
    now = spare;
    started = true;
    timestampUs = seen.timestampUs();
    return trail;
  }

  private static double costEachSecond(Observation seen, int fault, double plausibility) {
    if ((fault & SwapGroup.MIRRORED) != 0
        && (seen.origin() != Origin.HIPS || seen.depth() == Depth.TRIANGULATED)) {
      return NEVER;
    }
    // Either fault alone makes a mirror image, and both together a body again.
    double repaired = Integer.bitCount(fault) == 1 ? -plausibility : plausibility;
    double distrust = fault == 0 ? 0 : fault == SwapGroup.MIRRORED ? 2 * DISTRUST : DISTRUST;
    return distrust + (repaired < 0 ? -repaired * IMPLAUSIBLE : 0);
  }

  private boolean load(Observation seen) {
    Vector3d centre =
        SwapGroup.middle(seen, part == SwapGroup.LEGS ? Landmark.LEFT_HIP : Landmark.LEFT_SHOULDER);
    for (int i = 0; i < now.length; i++) {
      SwapGroup.point(seen, part.telling.get(i / 2).ordinal() + i % 2, now[i]).sub(centre);
    }
    return centre.isFinite();
  }

  /** The mean step of the landmarks, were the fault to change in this way. */
  private double distance(int change, double depthShare) {
    double mirror = (change & SwapGroup.MIRRORED) != 0 ? -1 : 1;
    double sum = 0;
    int count = 0;
    for (int i = 0; i < now.length; i++) {
      Vector3d from = before[i ^ (change & SwapGroup.EXCHANGED)];
      double step =
          Vector3d.length(
              now[i].x - from.x, now[i].y - from.y, depthShare * (mirror * now[i].z - from.z));
      // A pair with a landmark missing says nothing, whichever way it is read.
      if (step + now[i ^ 1].x + before[i].x + before[i ^ 1].x < NEVER) {
        sum += step;
        count++;
      }
    }
    return count > 0 ? sum / count : 0;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    started = io.flag(started);
    timestampUs = io.longInteger(timestampUs);
    io.numbers(costs);
    Vectors.transfer(io, before);
  }
}
