package org.bonestream.solve.inertial.calibration;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.bonestream.capture.Frame;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Vectors;
import org.bonestream.solve.inertial.Sensor;
import org.bonestream.solve.inertial.SensorSettings;
import org.joml.Vector3d;

/**
 * Checks the readings for what no body does, and names the setting that would explain it. Every 60
 * frames it judges all that it has seen, and it gives each warning once. The checks are our own
 * heuristics.
 */
final class ConventionCheck implements Stateful {
  private static final int FRAMES_PER_CHECK = 60;

  /**
   * A longer step, in either direction, is a break in the stream and does not count towards its
   * rate.
   */
  private static final double MAX_STEP_SECONDS = 0.5;

  /** No body keeps up this mean acceleration for a second. */
  private static final double MAX_SUSTAINED_MPS2 = 6.5;

  /** The correlation that another convention needs before it is suggested. */
  private static final double MIN_CORRELATION = 0.5;

  /** The margin by which it must also beat the correlation under the settings. */
  private static final double MIN_CORRELATION_LEAD = 0.35;

  /**
   * A shorter lever arm means that the accelerations are too small. Recorded motion stays above
   * 0.13.
   */
  private static final double MIN_LEVER_METERS = 0.08;

  /**
   * A longer lever arm means that the accelerations are too large. Recorded motion stays under 1.4.
   */
  private static final double MAX_LEVER_METERS = 2;

  private final List<ConventionHypothesis> hypotheses;
  private final HeadingCorrelation headings = new HeadingCorrelation();
  private final double sampleRate;
  private final SwingCorrelation arms = new SwingCorrelation(0);
  private final SwingCorrelation legs = new SwingCorrelation(Sensor.ARMS);
  private final Vector3d[] accelerationSums = Vectors.array(Sensor.COUNT);
  private final double[] readingCounts = new double[Sensor.COUNT];
  private long frames;
  private long lastUs;
  private long steps;
  private double seconds;
  private long upsideDownFrames;
  private long nearOneGFrames;

  /** A bit for each {@link ConventionWarning} that was given, by its ordinal. */
  private int reported;

  ConventionCheck(SensorSettings settings) {
    sampleRate = settings.sampleRate();
    hypotheses = ConventionHypothesis.of(settings);
  }

  void acceptMarked(Frame.Inertial data, long timestampUs) {
    hypotheses.forEach(hypothesis -> hypothesis.accept(data, timestampUs, 0));
  }

  /** Takes a frame as it came, and as the settings read it. */
  void accept(Frame.Inertial data, ImuReading reading, long timestampUs, Consumer<String> warn) {
    double step = ((double) timestampUs - (double) lastUs) / 1e6;
    boolean continuous = frames++ > 0 && Math.abs(step) < MAX_STEP_SECONDS;
    lastUs = timestampUs;
    if (continuous) {
      // The step keeps its sign, so that frames which arrive out of order cancel.
      seconds += step;
      steps++;
    }
    double sampleStep = !continuous || step <= 0 ? 0 : sampleRate > 0 ? 1 / sampleRate : step;
    arms.add(reading, sampleStep);
    legs.add(reading, sampleStep);
    headings.add(reading, sampleStep);
    hypotheses.forEach(hypothesis -> hypothesis.accept(data, timestampUs, sampleStep));
    accumulate(reading);
    if (frames % FRAMES_PER_CHECK == 0) {
      checkRate().ifPresent(found -> report(found, warn));
      if (seconds > 0.9) {
        checkPosture().or(this::checkSwing).ifPresent(found -> report(found, warn));
      }
    }
  }

  private void report(ConventionWarning found, Consumer<String> warn) {
    if ((reported & 1 << found.ordinal()) == 0) {
      reported |= 1 << found.ordinal();
      warn.accept(found.message());
    }
  }

  private void accumulate(ImuReading reading) {
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      accelerationSums[sensor].add(reading.accelerations[sensor]);
      readingCounts[sensor] += reading.present[sensor] ? 1 : 0;
    }
    int head = Sensor.HEAD.ordinal();
    if (uprightness(reading, Sensor.ROOT) + uprightness(reading, head) < -1) {
      upsideDownFrames++;
    }
    if (reading.accelerations[Sensor.ROOT].distance(0, 1, 0) < 0.4
        && reading.accelerations[head].distance(0, 1, 0) < 0.4) {
      nearOneGFrames++;
    }
  }

  private static double uprightness(ImuReading reading, int sensor) {
    return reading.orientations[sensor].transformUnitPositiveY(new Vector3d()).y;
  }

  private Optional<ConventionWarning> checkRate() {
    double rate = (double) steps / seconds;
    if (sampleRate > 0) {
      boolean differs = seconds > 1.5 && Math.abs(rate / sampleRate - 1) > 0.15;
      return differs ? Optional.of(ConventionWarning.OTHER_RATE) : Optional.empty();
    }
    return rate > 19 && rate < 1050 ? Optional.empty() : Optional.of(ConventionWarning.ODD_RATE);
  }

  private Optional<ConventionWarning> checkPosture() {
    if (upsideDownFrames > 0.9 * (double) frames) {
      return Optional.of(ConventionWarning.UPSIDE_DOWN);
    }
    if (nearOneGFrames > 0.5 * (double) frames) {
      return Optional.of(ConventionWarning.IN_G);
    }
    List<Vector3d> means = new ArrayList<>();
    double up = 0;
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      if (readingCounts[sensor] > 0.5 * (double) frames) {
        Vector3d mean = accelerationSums[sensor].div(readingCounts[sensor], new Vector3d());
        means.add(mean);
        up += mean.y;
      }
    }
    DoubleSummaryStatistics magnitudes =
        means.stream().mapToDouble(Vector3d::length).summaryStatistics();
    // Gravity would be equally strong for every sensor.
    if (means.isEmpty()
        || magnitudes.getMin() < Math.max(MAX_SUSTAINED_MPS2, 0.6 * magnitudes.getMax())) {
      return Optional.empty();
    }
    ConventionWarning upright =
        up > 0 ? ConventionWarning.GRAVITY_LEFT_IN : ConventionWarning.GRAVITY_TAKEN_TWICE;
    return Optional.of(ConventionWarning.atRest(means).orElse(upright));
  }

  private Optional<ConventionWarning> checkSwing() {
    ConventionHypothesis best =
        Collections.max(hypotheses, Comparator.comparingDouble(ConventionHypothesis::score));
    if (best.score() > MIN_CORRELATION
        && best.score() > arms.correlation() + MIN_CORRELATION_LEAD) {
      return Optional.of(best.warning());
    }
    List<SwingCorrelation> swung =
        Stream.of(arms, legs).filter(SwingCorrelation::hasSwung).toList();
    if (swung.stream().anyMatch(pair -> pair.leverMeters() < MIN_LEVER_METERS)) {
      return Optional.of(ConventionWarning.IN_G);
    }
    if (!swung.isEmpty()
        && swung.stream().allMatch(pair -> pair.leverMeters() > MAX_LEVER_METERS)) {
      return Optional.of(ConventionWarning.NOT_IN_G);
    }
    return headings.differ() ? Optional.of(ConventionWarning.HEADINGS) : Optional.empty();
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    for (ConventionHypothesis hypothesis : hypotheses) {
      hypothesis.transfer(io);
    }
    headings.transfer(io);
    arms.transfer(io);
    legs.transfer(io);
    Vectors.transfer(io, accelerationSums);
    io.numbers(readingCounts);
    frames = io.longInteger(frames);
    lastUs = io.longInteger(lastUs);
    steps = io.longInteger(steps);
    seconds = io.number(seconds);
    upsideDownFrames = io.longInteger(upsideDownFrames);
    nearOneGFrames = io.longInteger(nearOneGFrames);
    reported = io.integer(reported);
  }
}
