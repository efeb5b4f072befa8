package org.bonestream.solve.body.segment;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Ramps;

/**
 * Tells how good a source is from how much its left and right limbs differ in length. A detector's
 * differ by 4% or more for seconds on end; markers and renderings hardly differ at all, and the
 * prior has nothing to correct in them.
 */
public final class SourceQuality implements Stateful {
  private static final double EXACT = 0.008;
  private static final double GOOD = 0.015;
  private static final double ROUGH = 0.03;

  /** Plain noise averages out over this many seconds. */
  private static final double NOISE_SECONDS = 0.3;

  private static final Segment[] LEFT = {
    Segment.LEFT_UPPER_ARM, Segment.LEFT_FOREARM, Segment.LEFT_THIGH, Segment.LEFT_SHIN
  };

  private final double[] differences = new double[LEFT.length];
  private double mean = ROUGH;
  private double age;
  private double weight;

  /** The sighting stands for this many seconds. */
  public void learn(ViewSpaceLandmarks sighting, Segments segments, double seconds) {
    age += seconds;
    double share = seconds / Math.min(age, NOISE_SECONDS + seconds);
    for (int i = 0; i < LEFT.length; i++) {
      if (segments.weight(LEFT[i]) > 0 && segments.weight(LEFT[i].on(1)) > 0) {
        double left = sighting.worldLength(LEFT[i]);
        double right = sighting.worldLength(LEFT[i].on(1));
        differences[i] += share * (2 * (left - right) / (left + right + 1e-9) - differences[i]);
        // The first frames hold all their noise still, so later ones outweigh them.
        double added = seconds * Math.min(age, 1);
        weight += added;
        mean += added / weight * (Math.abs(differences[i]) - mean);
      }
    }
  }

  /** From 0 to 1: how far the landmarks can be taken as they are. */
  public double exactness() {
    return Ramps.ramp(mean, GOOD, EXACT);
  }

  /** From 0 to 1: how far they look like a detector's. */
  public double detected() {
    return Ramps.ramp(mean, GOOD, ROUGH);
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.numbers(differences);
    mean = io.number(mean);
    age = io.number(age);
    weight = io.number(weight);
  }
}
