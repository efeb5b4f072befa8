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
 * Finds the frames in which a {@link SwapGroup} has its sides confused, by the Viterbi algorithm
 * (Viterbi, 1967). The states are the group's faults.
 *
 * <p>The costs are our own, in metres of motion that no body could make. Assuming a fault costs a
 * little in each frame, so a wrong repair cannot last. A real turn has no jump, and costs nothing.
 */
public final class SideTracker implements Stateful {
  /** Motion up to this speed costs nothing. */
  private static final double FREE_SPEED_MPS = 2;

  /** A further step of this length costs nothing, as it may be measurement error. */
  private static final double FREE_ERROR_METERS = 0.04;

  /** The cost of assuming that the detector is wrong. */
  private static final double FAULT_COST_PER_SECOND = 0.45;

  /** The cost of an anatomically impossible body. */
  private static final double IMPLAUSIBLE_COST_PER_SECOND = 2;

  /** The weight of a single camera's depth in a distance. */
  private static final double DEPTH_WEIGHT = 0.6;

  private static final double MAX_STEP_SECONDS = 0.1;
  private static final double PROHIBITIVE_COST = 1e3;

  private final SwapGroup group;
  private final double[] costs;
  private final double[] transitionCosts;
  private final double[] nextCosts;
  private Vector3d[] previous;
  private Vector3d[] current;
  private boolean started;
  private long timestampUs;

  public SideTracker(SwapGroup group) {
    this.group = group;
    costs = new double[group.faultCount()];
    transitionCosts = new double[group.faultCount()];
    nextCosts = new double[group.faultCount()];
    previous = Vectors.array(2 * group.indicators.size());
    current = Vectors.array(previous.length);
  }

  /** The latest frame's likeliest fault, given the frames so far. */
  public int fault() {
    int best = 0;
    for (int fault = 1; fault < costs.length; fault++) {
      best = costs[fault] < costs[best] ? fault : best;
    }
    return best;
  }

  /**
   * The fault of the frame before, given a frame's own fault and its back pointers from {@link
   * #step}.
   */
  static int faultBefore(int backPointers, int fault) {
    return (backPointers >> (2 * fault)) & 3;
  }

  /**
   * Takes the next frame, and returns its back pointers: two bits for each fault, which give the
   * best fault before it.
   */
  public int step(Observation observation) {
    if (!load(observation)) {
      // With no body in the frame, each fault points back to itself.
      return 0b11_10_01_00;
    }
    double seconds = started ? (observation.timestampUs() - timestampUs) / 1e6 : MAX_STEP_SECONDS;
    double depthWeight = observation.depth() == Depth.TRIANGULATED ? 1 : DEPTH_WEIGHT;
    for (int change = 0; change < transitionCosts.length; change++) {
      double free = FREE_ERROR_METERS + FREE_SPEED_MPS * seconds;
      transitionCosts[change] = started ? Math.max(0, meanStep(change, depthWeight) - free) : 0;
    }
    double plausibility = group.plausibility(observation);
    int backPointers = 0;
    for (int fault = 0; fault < costs.length; fault++) {
      int best = 0;
      for (int last = 1; last < costs.length; last++) {
        best =
            costs[last] + transitionCosts[last ^ fault]
                    < costs[best] + transitionCosts[best ^ fault]
                ? last
                : best;
      }
      backPointers |= best << (2 * fault);
      nextCosts[fault] =
          costs[best]
              + transitionCosts[best ^ fault]
              + Math.min(seconds, MAX_STEP_SECONDS)
                  * costPerSecond(observation, fault, plausibility);
    }
    System.arraycopy(nextCosts, 0, costs, 0, costs.length);
    double minCost = costs[fault()];
    Arrays.setAll(costs, fault -> nextCosts[fault] - minCost);
    Vector3d[] spare = previous;
    previous = current;
    current = spare;
    started = true;
    timestampUs = observation.timestampUs();
    return backPointers;
  }

  private static double costPerSecond(Observation observation, int fault, double plausibility) {
    if ((fault & SwapGroup.MIRRORED) != 0
        && (observation.origin() != Origin.HIPS || observation.depth() != Depth.DETECTED)) {
      return PROHIBITIVE_COST;
    }
    // Either fault alone makes a mirror image, and both together a body again.
    double repaired = Integer.bitCount(fault) == 1 ? -plausibility : plausibility;
    double faultCost =
        fault == 0
            ? 0
            : fault == SwapGroup.MIRRORED ? 2 * FAULT_COST_PER_SECOND : FAULT_COST_PER_SECOND;
    return faultCost + (repaired < 0 ? -repaired * IMPLAUSIBLE_COST_PER_SECOND : 0);
  }

  private boolean load(Observation observation) {
    Vector3d center =
        SwapGroup.midpoint(
            observation, group == SwapGroup.LEGS ? Landmark.LEFT_HIP : Landmark.LEFT_SHOULDER);
    double scale = SwapGroup.metersPerUnit(observation);
    for (int i = 0; i < current.length; i++) {
      SwapGroup.point(observation, group.indicators.get(i / 2).ordinal() + i % 2, current[i])
          .sub(center)
          .mul(scale);
    }
    return center.isFinite();
  }

  /**
   * The landmarks' mean step in metres since the last frame, if the fault changed by these bits.
   */
  private double meanStep(int change, double depthWeight) {
    double mirror = (change & SwapGroup.MIRRORED) != 0 ? -1 : 1;
    double sum = 0;
    int count = 0;
    for (int i = 0; i < current.length; i++) {
      Vector3d from = previous[i ^ (change & SwapGroup.EXCHANGED)];
      double step =
          Vector3d.length(
              current[i].x - from.x,
              current[i].y - from.y,
              depthWeight * (mirror * current[i].z - from.z));
      // A pair with a missing landmark makes this sum NaN, and is left out under every fault.
      if (step + current[i ^ 1].x + previous[i].x + previous[i ^ 1].x < PROHIBITIVE_COST) {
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
    Vectors.transfer(io, previous);
  }
}
