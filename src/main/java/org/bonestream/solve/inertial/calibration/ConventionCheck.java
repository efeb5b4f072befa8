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
 * Watches readings for what no body does, and names the setting that would explain it. It judges
 * all that it has seen once a second, and says each thing once.
 */
final class ConventionCheck implements Stateful {
  private static final int FRAMES_PER_VERDICT = 60;

  /** A longer step, or one backwards, is a break in the stream and says nothing of its rate. */
  private static final double LONGEST_STEP = 0.5;

  /** No body keeps up this mean acceleration, in m/s², for a second. */
  private static final double SUSTAINED = 6.5;

  /** The correlation that a rival needs, and its lead over the settings. */
  private static final double GOOD_MATCH = 0.5;

  private static final double BETTER_MATCH = 0.35;

  /** In metres. Recorded motion stays between 0.13 and 1.4. */
  private static final double SHORTEST_LEVER = 0.08;

  private static final double LONGEST_LEVER = 2;

  private final List<ConventionHypothesis> rivals;
  private final HeadingMatch headings = new HeadingMatch();
  private final double sampleRate;
  private final SwingMatch arms = new SwingMatch(0);
  private final SwingMatch legs = new SwingMatch(Sensor.ARMS);
  private final Vector3d[] pushes = Vectors.array(Sensor.COUNT);
  private final double[] readings = new double[Sensor.COUNT];
  private long frames;
  private long lastUs;
  private long steps;
  private double seconds;
  private long upsideDown;
  private long nearOneG;
  private int reported;

  ConventionCheck(SensorSettings settings) {
    sampleRate = settings.sampleRate();
    rivals = ConventionHypothesis.of(settings);
  }

  void acceptMarked(Frame.Inertial data, long timestampUs) {
    rivals.forEach(rival -> rival.accept(data, timestampUs, 0));
  }

  /** Takes a frame as it came, and as the settings read it. */
  void accept(Frame.Inertial data, ImuReading reading, long timestampUs, Consumer<String> warn) {
    double step = ((double) timestampUs - (double) lastUs) / 1e6;
    boolean goesOn = frames++ > 0 && Math.abs(step) < LONGEST_STEP;
    lastUs = timestampUs;
    if (goesOn) {
      // Signed, so that frames which arrive out of order cancel.
      seconds += step;
      steps++;
    }
    double ownStep = !goesOn || step <= 0 ? 0 : sampleRate > 0 ? 1 / sampleRate : step;
    arms.add(reading, ownStep);
    legs.add(reading, ownStep);
    headings.add(reading, ownStep);
    rivals.forEach(rival -> rival.accept(data, timestampUs, ownStep));
    tally(reading);
    if (frames % FRAMES_PER_VERDICT == 0) {
      judgeRate().ifPresent(found -> report(found, warn));
      if (seconds > 0.9) {
        judgePosture().or(this::judgeSwing).ifPresent(found -> report(found, warn));
      }
    }
  }

  private void report(ConventionWarning found, Consumer<String> warn) {
    if ((reported & 1 << found.ordinal()) == 0) {
      reported |= 1 << found.ordinal();
      warn.accept(found.message());
    }
  }

  private void tally(ImuReading reading) {
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      pushes[sensor].add(reading.accelerations[sensor]);
      readings[sensor] += reading.present[sensor] ? 1 : 0;
    }
    int head = Sensor.HEAD.ordinal();
    if (uprightness(reading, Sensor.ROOT) + uprightness(reading, head) < -1) {
      upsideDown++;
    }
    if (reading.accelerations[Sensor.ROOT].distance(0, 1, 0) < 0.4
        && reading.accelerations[head].distance(0, 1, 0) < 0.4) {
      nearOneG++;
    }
  }

  private static double uprightness(ImuReading reading, int sensor) {
    return reading.orientations[sensor].transformUnitPositiveY(new Vector3d()).y;
  }

  private Optional<ConventionWarning> judgeRate() {
    double rate = (double) steps / seconds;
    if (sampleRate > 0) {
      boolean differs = seconds > 1.5 && Math.abs(rate / sampleRate - 1) > 0.15;
      return differs ? Optional.of(ConventionWarning.OTHER_RATE) : Optional.empty();
    }
    return rate > 19 && rate < 1050 ? Optional.empty() : Optional.of(ConventionWarning.ODD_RATE);
  }

  private Optional<ConventionWarning> judgePosture() {
    if (upsideDown > 0.9 * (double) frames) {
      return Optional.of(ConventionWarning.UPSIDE_DOWN);
    }
    if (nearOneG > 0.5 * (double) frames) {
      return Optional.of(ConventionWarning.IN_G);
    }
    List<Vector3d> means = new ArrayList<>();
    double up = 0;
    for (int sensor = 0; sensor < Sensor.COUNT; sensor++) {
      if (readings[sensor] > 0.5 * (double) frames) {
        Vector3d mean = pushes[sensor].div(readings[sensor], new Vector3d());
        means.add(mean);
        up += mean.y;
      }
    }
    DoubleSummaryStatistics sizes =
        means.stream().mapToDouble(Vector3d::length).summaryStatistics();
    // Gravity is as strong for every sensor.
    if (means.isEmpty() || sizes.getMin() < Math.max(SUSTAINED, 0.6 * sizes.getMax())) {
      return Optional.empty();
    }
    ConventionWarning upright =
        up > 0 ? ConventionWarning.GRAVITY_LEFT_IN : ConventionWarning.GRAVITY_TAKEN_TWICE;
    return Optional.of(ConventionWarning.atRest(means).orElse(upright));
  }

  private Optional<ConventionWarning> judgeSwing() {
    ConventionHypothesis best =
        Collections.max(rivals, Comparator.comparingDouble(ConventionHypothesis::match));
    if (best.match() > GOOD_MATCH && best.match() > arms.correlation() + BETTER_MATCH) {
      return Optional.of(best.meaning());
    }
    List<SwingMatch> swung = Stream.of(arms, legs).filter(SwingMatch::hasSwung).toList();
    if (swung.stream().anyMatch(pair -> pair.lever() < SHORTEST_LEVER)) {
      return Optional.of(ConventionWarning.IN_G);
    }
    if (!swung.isEmpty() && swung.stream().allMatch(pair -> pair.lever() > LONGEST_LEVER)) {
      return Optional.of(ConventionWarning.NOT_IN_G);
    }
    return headings.differ() ? Optional.of(ConventionWarning.HEADINGS) : Optional.empty();
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    for (ConventionHypothesis rival : rivals) {
      rival.transfer(io);
    }
    headings.transfer(io);
    arms.transfer(io);
    legs.transfer(io);
    Vectors.transfer(io, pushes);
    io.numbers(readings);
    frames = io.longInteger(frames);
    lastUs = io.longInteger(lastUs);
    steps = io.longInteger(steps);
    seconds = io.number(seconds);
    upsideDown = io.longInteger(upsideDown);
    nearOneG = io.longInteger(nearOneG);
    reported = io.integer(reported);
  }
}
