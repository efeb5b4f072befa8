package org.bonestream.input.infer;

import java.util.Arrays;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.bonestream.input.InputSettings;
import org.bonestream.input.raw.MessageText;
import org.bonestream.input.raw.RecordingHeader;
import org.bonestream.input.raw.TimeSteps;

/**
 * Gives each frame a timestamp, from the file's times or else from its frame numbers and a frame
 * rate. The rules are our own heuristics.
 */
final class TimestampInference {

  /** The name of each unit of time, by its length in microseconds. */
  private static final Map<Double, String> UNITS =
      Map.of(1e6, "seconds", 1e3, "milliseconds", 1.0, "microseconds", 1e-3, "nanoseconds");

  /**
   * Times within this many microseconds of a constant frame rate are taken for that rate, rounded
   * to milliseconds.
   */
  private static final double ROUNDING_US = 1000;

  private double[] numbers;
  private double[] times;

  /** Each frame's time after {@code startUs}, in units of {@code tickUs} microseconds. */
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
   * Chooses the source of the timestamps, and returns a note that tells the user which it is.
   *
   * @param givenFps the user's rate, or 0
   */
  String infer(RecordingHeader header, double defaultFps, double givenFps) {
    if (Double.isNaN(TimeSteps.medianStep(times)) && TimeSteps.areUnixTimes(numbers)) {
      times = numbers;
      numbers = Arrays.stream(times).map(unused -> Double.NaN).toArray();
    }
    double step = TimeSteps.medianStep(times);
    // A column called "t" or "time" that goes up by one counts frames.
    boolean counter = step == 1 && Double.isNaN(header.timeUnitUs());
    if (step > 0 && !counter && !isCoarse()) {
      return byTimes(header, step);
    }
    boolean measurable = step > 0 && isCoarse() && times[times.length - 1] - times[0] >= 2 * step;
    ticks =
        fillGaps(
            counter && !isCoarse() && Double.isNaN(TimeSteps.medianStep(numbers))
                ? times
                : numbers);
    double fps = defaultFps;
    String reason = "assumed: the input has no times (--fps overrides)";
    if (givenFps > 0) {
      fps = givenFps;
      reason = "from --fps";
    } else if (header.fps() > 0) {
      fps = header.fps();
      reason = "as the file states (--fps overrides)";
    } else if (measurable && coarseFps() <= InputSettings.MAX_FPS) {
      fps = coarseFps();
      reason = "on average by " + header.timeName() + ", which is too coarse (--fps overrides)";
    }
    tickUs = 1e6 / fps;
    return MessageText.rounded(fps) + " fps, " + reason;
  }

  double timestampUs(int frame) {
    return startUs + ticks[frame] * tickUs;
  }

  private String byTimes(RecordingHeader header, double step) {
    double unitUs = header.timeUnitUs();
    boolean named = step * unitUs >= 1e6 / InputSettings.MAX_FPS / 2 && step * unitUs <= 1e8;
    if (!named) {
      unitUs = TimeSteps.likelyUnitUs(step);
    }
    ticks = fillGaps(times);
    tickUs = unitUs;
    double fps = 1e6 / (TimeSteps.meanStep(ticks, step) * unitUs);
    if (unitUs >= ROUNDING_US) {
      fps = undoRounding(header.fps(), fps);
    }
    DoubleFunction<String> ownNote = header.ownRateNote();
    if (ownNote != null) {
      return ownNote.apply(fps);
    }
    String inUnit = " in " + UNITS.get(unitUs) + (named ? "" : ", going by their steps");
    return MessageText.rounded(fps) + " fps, by the times of " + header.timeName() + inUnit;
  }

  /**
   * Snaps times that were rounded to milliseconds to a constant rate, so that 0, 33, 67 and 100 ms
   * become exactly 30 fps. It tries the stated rate, the nearest whole rate and its NTSC form.
   * Returns the rate that fits, or else the measured one.
   */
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

  /**
   * The mean frame rate between the first and the last tick of a coarse clock that counts seconds.
   */
  private double coarseFps() {
    int[] ticked = IntStream.range(1, times.length).filter(i -> times[i] > times[i - 1]).toArray();
    int from = ticked[0];
    int to = ticked[ticked.length - 1];
    double fps = (ticks[to] - ticks[from]) / (times[to] - times[from]);
    return fps >= InputSettings.MIN_FPS ? fps : Double.NaN;
  }

  /**
   * Fills each missing value with its neighbour's plus the median step. If all are missing, they
   * count up from 0.
   */
  private static double[] fillGaps(double[] given) {
    double step = TimeSteps.medianStep(given) > 0 ? TimeSteps.medianStep(given) : 1;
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
}
