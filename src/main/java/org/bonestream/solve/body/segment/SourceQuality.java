package org.bonestream.solve.body.segment;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Ramps;
import org.joml.Vector3d;

/**
 * Estimates a source's accuracy from how much its left and right limbs differ in length, which is
 * our own heuristic. A detector's differ by 4% or more for seconds on end. Those of markers and
 * renderings hardly differ at all, and the pose model has nothing to correct in them.
 */
public final class SourceQuality implements Stateful {
  /** Up to this mean relative difference in length, the landmarks are taken as they are. */
  private static final double EXACT_ASYMMETRY = 0.008;

  /** From this difference on, the pose model is used in full. */
  private static final double GOOD_ASYMMETRY = 0.015;

  /** From this difference on, the source counts fully as a detector. */
  private static final double DETECTOR_ASYMMETRY = 0.03;

  /** The differences are averaged over this time, which removes white noise. */
  private static final double NOISE_SECONDS = 0.3;

  private static final Segment[] LEFT_LIMBS = {
    Segment.LEFT_UPPER_ARM, Segment.LEFT_FOREARM, Segment.LEFT_THIGH, Segment.LEFT_SHIN
  };

  private final double[] differences = new double[LEFT_LIMBS.length];
  private double asymmetry = DETECTOR_ASYMMETRY;
  private double ageSeconds;
  private double weight;

  /** Learns from an observation that counts for this many seconds. */
  public void learn(Segments segments, double seconds) {
    Vector3d span = new Vector3d();
    ageSeconds += seconds;
    double fraction = seconds / Math.min(ageSeconds, NOISE_SECONDS + seconds);
    for (int i = 0; i < LEFT_LIMBS.length; i++) {
      if (segments.weight(LEFT_LIMBS[i]) > 0 && segments.weight(LEFT_LIMBS[i].onSide(1)) > 0) {
        double left = segments.landmarks().worldSpan(LEFT_LIMBS[i], span).length();
        double right = segments.landmarks().worldSpan(LEFT_LIMBS[i].onSide(1), span).length();
        differences[i] += fraction * (2 * (left - right) / (left + right + 1e-9) - differences[i]);
        // The first frames' noise has not averaged out yet, so later frames outweigh them.
        double added = seconds * Math.min(ageSeconds, 1);
        weight += added;
        asymmetry += added / weight * (Math.abs(differences[i]) - asymmetry);
      }
    }
  }

  /** From 0 to 1: how far the landmarks can be taken as they are. */
  public double exactness() {
    return Ramps.ramp(asymmetry, GOOD_ASYMMETRY, EXACT_ASYMMETRY);
  }

  /** From 0 to 1: how far the landmarks look like a detector's. */
  public double detectorLikeness() {
    return Ramps.ramp(asymmetry, GOOD_ASYMMETRY, DETECTOR_ASYMMETRY);
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.numbers(differences);
    asymmetry = io.number(asymmetry);
    ageSeconds = io.number(ageSeconds);
    weight = io.number(weight);
  }
}
