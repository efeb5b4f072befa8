package org.bonestream.input.infer;

import java.util.Arrays;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.bonestream.input.InputSettings;
import org.bonestream.input.raw.NameWords;
import org.bonestream.input.raw.RecordingHeader;

/** Gives each frame a time, from the file's times or else from its frame numbers and a rate. */
public final class TimestampInference {
  private static final Map<Double, String> UNITS =
      Map.of(1e6, "seconds", 1e3, "milliseconds", 1.0, "microseconds", 1e-3, "nanoseconds");

  /** A frame number beyond this is a Unix time, as some scripts name their files. */
  private static final double LARGEST_NUMBER = 1e9;

  /** Times this near to an even rate are that rate, rounded to milliseconds. */
  private static final double ROUNDING_US = 1000;

  private double[] numbers;
  private double[] times;
  private double[] ticks;
  private double tickUs;
  private double startUs;

  /** Each array has a value or NaN for every frame. */
  TimestampInference(double[] numbers, double[] times) {
    this.numbers = numbers;
    this.times = times;
    ticks = numbers;
  }

  /**
   * Chooses the clock, and says how.
   *
   * @param givenFps the user's rate, or 0
   */
  String set(RecordingHeader header, double usualFps, double givenFps) {
    if (Double.isNaN(usualStep(times))
        && median(numbers) > LARGEST_NUMBER
        && usualStep(numbers) > 1) {
      times = numbers;
      numbers = Arrays.stream(times).map(unused -> Double.NaN).toArray();
    }
    double step = usualStep(times);
    // A column called "t" or "time" that goes up by one counts frames.
    boolean counter = step == 1 && Double.isNaN(header.microseconds());
    if (step > 0 && !counter && !isCoarse()) {
      return byTimes(header, step);
    }
    boolean measurable = step > 0 && isCoarse() && times[times.length - 1] - times[0] >= 2 * step;
    ticks = filled(counter && !isCoarse() && Double.isNaN(usualStep(numbers)) ? times : numbers);
    double fps = usualFps;
    String basis = "assumed: the input has no times (--fps overrides)";
    if (givenFps > 0) {
      fps = givenFps;
      basis = "from --fps";
    } else if (header.fps() > 0) {
      fps = header.fps();
      basis = "as the file states (--fps overrides)";
    } else if (measurable && coarseFps() <= InputSettings.FASTEST_FPS) {
      fps = coarseFps();
      basis = "on average by " + header.timeName() + ", which is too coarse (--fps overrides)";
    }
    tickUs = 1e6 / fps;
    return NameWords.rounded(fps) + " fps, " + basis;
  }

  double microseconds(int frame) {
    return startUs + ticks[frame] * tickUs;
  }

  private String byTimes(RecordingHeader header, double step) {
    double unit = header.microseconds();
    boolean named = step * unit >= 1e6 / InputSettings.FASTEST_FPS / 2 && step * unit <= 1e8;
    if (!named) {
      unit = step < 2 ? 1e6 : step < 2e3 ? 1e3 : step < 2e6 ? 1 : 1e-3;
    }
    ticks = filled(times);
    tickUs = unit;
    double fps = 1e6 / (meanStep(ticks, step) * unit);
    if (unit >= ROUNDING_US) {
      fps = undoRounding(header.fps(), fps);
    }
    String inUnit = " in " + UNITS.get(unit) + (named ? "" : ", going by their steps");
    return NameWords.rounded(fps) + " fps, by the times of " + header.timeName() + inUnit;
  }

  /** 0, 33, 67, 100 ms become an even 30 fps. Returns the rate that holds. */
  private double undoRounding(double statedFps, double measuredFps) {
    double whole = Math.rint(measuredFps);
    for (double fps : new double[] {statedFps, whole, whole * 1000 / 1001}) {
      double stepUs = 1e6 / fps;
      double firstUs = ticks[0] * tickUs;
      double offGrid = firstUs - Math.rint(firstUs / stepUs) * stepUs;
      double origin = Math.abs(offGrid) <= ROUNDING_US ? 0 : firstUs;
      double[] frames =
          Arrays.stream(ticks).map(t -> Math.rint((t * tickUs - origin) / stepUs)).toArray();
      if (stepUs > 4 * ROUNDING_US
          && IntStream.range(0, frames.length)
              .allMatch(
                  i -> Math.abs(origin + frames[i] * stepUs - ticks[i] * tickUs) <= ROUNDING_US)) {
        ticks = frames;
        tickUs = stepUs;
        startUs = origin;
        return fps;
      }
    }
    return measuredFps;
  }

  /** Whether many frames share their time, as with a clock of whole seconds. */
  private boolean isCoarse() {
    return IntStream.range(1, times.length).filter(i -> times[i] == times[i - 1]).count()
        > 0.4 * times.length;
  }

  /** Between the first and the last tick of a clock in seconds. */
  private double coarseFps() {
    int[] ticked = IntStream.range(1, times.length).filter(i -> times[i] > times[i - 1]).toArray();
    int from = ticked[0];
    int to = ticked[ticked.length - 1];
    double fps = (ticks[to] - ticks[from]) / (times[to] - times[from]);
    return fps >= InputSettings.SLOWEST_FPS ? fps : Double.NaN;
  }

  /** A missing value is one usual step from its neighbour. With none at all, they count from 0. */
  private static double[] filled(double[] given) {
    double step = usualStep(given) > 0 ? usualStep(given) : 1;
    double[] values = given.clone();
    int first =
        IntStream.range(0, values.length)
            .filter(i -> !Double.isNaN(given[i]))
            .findFirst()
            .orElse(-1);
    for (int i = 0; i < values.length; i++) {
      if (Double.isNaN(values[i])) {
        values[i] = i > 0 ? values[i - 1] + step : first < 0 ? 0 : given[first] - first * step;
      }
    }
    return values;
  }

  /** The median step forwards; NaN if there is none. */
  public static double usualStep(double[] values) {
    return median(steps(values).filter(step -> step > 0).toArray());
  }

  /** Without the steps over dropped frames. */
  private static double meanStep(double[] values, double usual) {
    return steps(values)
        .filter(step -> step > usual / 2 && step < usual * 1.5)
        .average()
        .orElse(usual);
  }

  private static DoubleStream steps(double[] values) {
    double[] known = Arrays.stream(values).filter(Double::isFinite).toArray();
    return IntStream.range(1, known.length).mapToDouble(i -> known[i] - known[i - 1]);
  }

  private static double median(double[] values) {
    double[] sorted = Arrays.stream(values).filter(Double::isFinite).sorted().toArray();
    return sorted.length == 0 ? Double.NaN : sorted[(sorted.length - 1) / 2];
  }
}
