package org.bonestream.capture.normalize;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;

/** The running mean of each measure of an enum. Values that are not finite do not count. */
final class RunningMeans<M extends Enum<M>> implements Stateful {
  private final double[] sums;
  private final double[] counts;

  RunningMeans(Class<M> measures) {
    sums = new double[measures.getEnumConstants().length];
    counts = new double[sums.length];
  }

  void add(M measure, double value) {
    if (Double.isFinite(value)) {
      sums[measure.ordinal()] += value;
      counts[measure.ordinal()]++;
    }
  }

  /** Adds 1 or 0, so that the mean is the fraction of votes in favour. */
  void vote(M measure, boolean yes) {
    add(measure, yes ? 1 : 0);
  }

  /** The mean is NaN before the first value, so that every comparison with it is false. */
  double mean(M measure) {
    return sums[measure.ordinal()] / counts[measure.ordinal()];
  }

  boolean hasMajority(M measure) {
    return mean(measure) > 0.5;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.numbers(sums);
    io.numbers(counts);
  }
}
