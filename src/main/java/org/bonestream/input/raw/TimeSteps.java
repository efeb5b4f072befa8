package org.bonestream.input.raw;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Statistics of a column of times or frame numbers. Values that are not finite are skipped. */
public final class TimeSteps {
  /** A frame number beyond this is a Unix time, as some scripts name their files. */
  private static final double MAX_FRAME_NUMBER = 1e9;

  private TimeSteps() {}

  /** Whether what stands for frame numbers is really times. */
  public static boolean areUnixTimes(double[] numbers) {
    return median(numbers) > MAX_FRAME_NUMBER && medianStep(numbers) > 1;
  }

  /** The length in microseconds of the unit in which this is a usual step between frames. */
  public static double likelyUnitUs(double step) {
    return step < 2 ? 1e6 : step < 2e3 ? 1e3 : step < 2e6 ? 1 : 1e-3;
  }

  /** The median of the steps forwards, or NaN if there is none. */
  public static double medianStep(double[] values) {
    return median(steps(values).filter(step -> step > 0).toArray());
  }

  /** The mean of the steps that are near the median step, which leaves out dropped frames. */
  public static double meanStep(double[] values, double medianStep) {
    return steps(values)
        .filter(step -> step > medianStep / 2 && step < medianStep * 1.5)
        .average()
        .orElse(medianStep);
  }

  /** The lower median, or NaN if there is no value. */
  public static double median(double[] values) {
    double[] sorted = Arrays.stream(values).filter(Double::isFinite).sorted().toArray();
    return sorted.length == 0 ? Double.NaN : sorted[(sorted.length - 1) / 2];
  }

  private static DoubleStream steps(double[] values) {
    double[] known = Arrays.stream(values).filter(Double::isFinite).toArray();
    return IntStream.range(1, known.length).mapToDouble(i -> known[i] - known[i - 1]);
  }
}
