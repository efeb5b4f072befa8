package org.bonestream.input.infer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.bonestream.common.BadInputException;
import org.bonestream.input.RecordingSink;
import org.bonestream.input.raw.NameWords;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawRecording;
import org.bonestream.input.raw.RecordingHeader;

/** The order, the takes and the times of one view's shots. */
public final class FrameOrder {
  public static final double USUAL_FPS = 30;

  /** Frames that are out of order are sorted in memory. */
  private static final int MOST_SORTED = 50_000;

  private static final int MOST_TAKES = 10_000;

  /** A step back of more frames than this is a new start, and a shorter one a late frame. */
  private static final int RESTART_STEPS = 30;

  private static final double LATEST_US = 4e18;

  /** A shot with its place in time. {@code take} is empty where the file is one unnamed take. */
  public record OrderedFrame(RawFrame shot, String take, long timestampUs) {}

  private final Iterable<RawFrame> shots;
  private final TimestampInference clock;
  private final Map<Integer, String> takeStarts = new HashMap<>();
  private final int first;
  private final int last;

  public FrameOrder(
      Iterable<RawFrame> given,
      RecordingHeader header,
      double usualFps,
      double fps,
      RecordingSink sink) {
    Iterable<RawFrame> frames = withoutBlankRows(given, sink);
    double[] order = order(frames);
    if (isShuffled(order) && stream(frames).map(shot -> shot.clip).distinct().count() == 1) {
      boolean numbered = isNumbered(frames);
      frames = sorted(frames, shot -> numbered ? shot.number : shot.time, order.length);
      order = order(frames);
      sink.note("the frames were out of order, and were sorted");
    }
    shots = frames;
    clock =
        new TimestampInference(
            column(shots, shot -> shot.number), column(shots, shot -> shot.time));
    sink.note(clock.set(header, usualFps, fps));
    findTakes(order, sink);
    double[] people = column(shots, shot -> (double) shot.people.size());
    int[] filled = IntStream.range(0, people.length).filter(i -> people[i] > 0).toArray();
    first = filled.length == 0 ? 0 : filled[0];
    last = filled.length == 0 ? -1 : filled[filled.length - 1];
    if (filled.length < people.length) {
      sink.note(
          "nobody is in " + (people.length - filled.length) + " of " + people.length + " frames");
    }
  }

  /** From the first frame with somebody in it to the last. */
  public Iterator<OrderedFrame> moments() {
    Iterator<RawFrame> all = shots.iterator();
    return new Iterator<>() {
      private int index;
      private String take = "";

      @Override
      public boolean hasNext() {
        return index <= last;
      }

      @Override
      public OrderedFrame next() {
        RawFrame shot;
        do {
          shot = all.next();
          take = takeStarts.getOrDefault(index, take);
        } while (index++ < first);
        double us = clock.microseconds(index - 1);
        if (!(Math.abs(us) <= LATEST_US)) {
          throw new BadInputException(shot.place + ": the frame's time is out of range");
        }
        return new OrderedFrame(shot, take, Math.round(us));
      }
    };
  }

  /**
   * pandas writes a frame with nobody as a row of bare separators, and so does a spreadsheet its
   * empty rows. A few lone ones are taken for the latter.
   */
  private static Iterable<RawFrame> withoutBlankRows(Iterable<RawFrame> shots, RecordingSink sink) {
    int inside = 0;
    int run = 0;
    boolean begun = false;
    for (RawFrame shot : shots) {
      inside += !shot.doubtful && begun ? run : 0;
      run = shot.doubtful ? run + 1 : 0;
      begun |= !shot.doubtful;
    }
    if (inside >= 3 || (inside == 0 && run == 0)) {
      return shots;
    }
    if (inside > 0) {
      sink.note(
          "taken for blank, and not for a frame with nobody: "
              + NameWords.count(inside, "empty row"));
    }
    return () -> stream(shots).filter(shot -> !shot.doubtful).iterator();
  }

  private void findTakes(double[] order, RecordingSink sink) {
    double step = TimestampInference.usualStep(order);
    Map<String, Integer> uses = new HashMap<>();
    String clip = null;
    double start = Double.NaN;
    double latest = Double.NaN;
    int index = 0;
    for (RawFrame shot : shots) {
      double at = order[index];
      // One wild value is followed by a step back too, but only to where the take had come.
      double before = index > 1 ? Math.min(latest, order[index - 2]) : start;
      boolean back =
          at < latest && at <= before && (at <= start || at < before - RESTART_STEPS * step);
      if (clip == null || back || (!shot.clip.equals(clip) && !shot.people.isEmpty())) {
        clip = shot.clip;
        int use = uses.merge(clip, 1, Integer::sum);
        takeStarts.put(index, clip.isEmpty() ? "part" + use : use == 1 ? clip : clip + "-" + use);
        RawRecording.limit(shot, takeStarts.size(), MOST_TAKES, "clips in one file");
        start = at;
      }
      latest = Double.isNaN(at) ? latest : at;
      index++;
    }
    if (takeStarts.size() == 1) {
      takeStarts.clear();
    } else {
      sink.note(takeStarts.size() + " clips, one after the other; each is a take");
    }
  }

  private static double[] order(Iterable<RawFrame> shots) {
    boolean numbered = isNumbered(shots);
    return column(shots, shot -> numbered ? shot.number : shot.time);
  }

  private static boolean isNumbered(Iterable<RawFrame> shots) {
    return stream(shots).anyMatch(shot -> !Double.isNaN(shot.number));
  }

  /** Out of order with no value twice, as keys sorted as text are; a restart repeats values. */
  private static boolean isShuffled(double[] order) {
    double[] sorted = order.clone();
    Arrays.sort(sorted);
    return order.length <= MOST_SORTED
        && !Arrays.equals(order, sorted)
        && IntStream.range(1, sorted.length).allMatch(i -> sorted[i - 1] < sorted[i]);
  }

  private static List<RawFrame> sorted(
      Iterable<RawFrame> shots, Function<RawFrame, Double> key, int count) {
    List<RawFrame> all = new ArrayList<>(count);
    shots.forEach(all::add);
    all.sort(Comparator.comparing(key));
    return all;
  }

  private static double[] column(Iterable<RawFrame> shots, Function<RawFrame, Double> value) {
    return stream(shots).mapToDouble(value::apply).toArray();
  }

  private static Stream<RawFrame> stream(Iterable<RawFrame> shots) {
    return StreamSupport.stream(shots.spliterator(), false);
  }
}
