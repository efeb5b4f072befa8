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
import org.bonestream.input.raw.MessageText;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawRecording;
import org.bonestream.input.raw.RecordingHeader;
import org.bonestream.input.raw.TimeSteps;

/**
 * Puts the raw frames of one camera view in order, splits them into takes, and gives each a
 * timestamp. The rules are our own heuristics.
 */
public final class FrameOrder {

  /** The frame rate that is assumed for landmarks that have no times. */
  public static final double DEFAULT_FPS = 30;

  /** Frames that are out of order are sorted in memory, up to this many. */
  private static final int MAX_SORTED_FRAMES = 50_000;

  private static final int MAX_TAKES = 10_000;

  /** A step back by more frames than this starts a new take. A shorter one is a late frame. */
  private static final int MAX_LATE_FRAMES = 30;

  private static final double MAX_TIMESTAMP_US = 4e18;

  /**
   * A raw frame with its take and its time. {@code take} is empty if the file is one unnamed take.
   */
  record OrderedFrame(RawFrame raw, String take, long timestampUs) {}

  private final Iterable<RawFrame> rawFrames;
  private final TimestampInference timestamps;
  private final Map<Integer, String> takeStarts = new HashMap<>();
  private final int first;
  private final int last;

  public FrameOrder(
      Iterable<RawFrame> given,
      RecordingHeader header,
      double defaultFps,
      double fps,
      RecordingSink sink) {
    Iterable<RawFrame> frames = withoutBlankRows(given, sink);
    double[] sortKeys = sortKeys(frames);
    if (isShuffled(sortKeys) && stream(frames).map(RawFrame::clip).distinct().count() == 1) {
      boolean numbered = isNumbered(frames);
      frames = sorted(frames, frame -> numbered ? frame.number() : frame.time(), sortKeys.length);
      sortKeys = sortKeys(frames);
      sink.note("the frames were out of order, and were sorted");
    }
    rawFrames = frames;
    timestamps =
        new TimestampInference(
            column(rawFrames, RawFrame::number), column(rawFrames, RawFrame::time));
    sink.note(timestamps.infer(header, defaultFps, fps));
    findTakes(sortKeys, sink);
    double[] people = column(rawFrames, frame -> (double) frame.people().size());
    int[] filled = IntStream.range(0, people.length).filter(i -> people[i] > 0).toArray();
    first = filled.length == 0 ? 0 : filled[0];
    last = filled.length == 0 ? -1 : filled[filled.length - 1];
    if (filled.length < people.length) {
      sink.note(
          "nobody is in " + (people.length - filled.length) + " of " + people.length + " frames");
    }
  }

  /** Iterates from the first frame with a person in it to the last such frame. */
  Iterator<OrderedFrame> frames() {
    Iterator<RawFrame> all = rawFrames.iterator();
    return new Iterator<>() {
      private int index;
      private String take = "";

      @Override
      public boolean hasNext() {
        return index <= last;
      }

      @Override
      public OrderedFrame next() {
        RawFrame frame;
        do {
          frame = all.next();
          take = takeStarts.getOrDefault(index, take);
        } while (index++ < first);
        double us = timestamps.timestampUs(index - 1);
        if (!(Math.abs(us) <= MAX_TIMESTAMP_US)) {
          throw new BadInputException(frame.location() + ": the frame's time is out of range");
        }
        return new OrderedFrame(frame, take, Math.round(us));
      }
    };
  }

  /**
   * Drops the rows that hold only separators, unless at least three lie between other rows. pandas
   * writes such a row for a frame with nobody in it, but a spreadsheet writes the same for a blank
   * row.
   */
  private static Iterable<RawFrame> withoutBlankRows(
      Iterable<RawFrame> rawFrames, RecordingSink sink) {
    int inside = 0;
    int run = 0;
    boolean begun = false;
    for (RawFrame frame : rawFrames) {
      inside += !frame.isBlankRow() && begun ? run : 0;
      run = frame.isBlankRow() ? run + 1 : 0;
      begun |= !frame.isBlankRow();
    }
    if (inside >= 3 || (inside == 0 && run == 0)) {
      return rawFrames;
    }
    if (inside > 0) {
      sink.note(
          "taken for blank, and not for a frame with nobody: "
              + MessageText.count(inside, "empty row"));
    }
    return () -> stream(rawFrames).filter(frame -> !frame.isBlankRow()).iterator();
  }

  private void findTakes(double[] sortKeys, RecordingSink sink) {
    double step = TimeSteps.medianStep(sortKeys);
    Map<String, Integer> uses = new HashMap<>();
    String clip = null;
    double start = Double.NaN;
    double latest = Double.NaN;
    int index = 0;
    for (RawFrame frame : rawFrames) {
      double at = sortKeys[index];
      // An outlier is followed by a step back too, but only to where the take had got to before it.
      double before = index > 1 ? Math.min(latest, sortKeys[index - 2]) : start;
      boolean restarted =
          at < latest && at <= before && (at <= start || at < before - MAX_LATE_FRAMES * step);
      if (clip == null || restarted || (!frame.clip().equals(clip) && !frame.people().isEmpty())) {
        clip = frame.clip();
        int use = uses.merge(clip, 1, Integer::sum);
        takeStarts.put(index, clip.isEmpty() ? "part" + use : use == 1 ? clip : clip + "-" + use);
        RawRecording.checkLimit(frame, takeStarts.size(), MAX_TAKES, "clips in one file");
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

  private static double[] sortKeys(Iterable<RawFrame> rawFrames) {
    boolean numbered = isNumbered(rawFrames);
    return column(rawFrames, frame -> numbered ? frame.number() : frame.time());
  }

  private static boolean isNumbered(Iterable<RawFrame> rawFrames) {
    return stream(rawFrames).anyMatch(frame -> !Double.isNaN(frame.number()));
  }

  /**
   * Whether the values are out of order and all distinct, as frame numbers that were sorted as text
   * are. A restart would repeat values.
   */
  private static boolean isShuffled(double[] sortKeys) {
    double[] sorted = sortKeys.clone();
    Arrays.sort(sorted);
    return sortKeys.length <= MAX_SORTED_FRAMES
        && !Arrays.equals(sortKeys, sorted)
        && IntStream.range(1, sorted.length).allMatch(i -> sorted[i - 1] < sorted[i]);
  }

  private static List<RawFrame> sorted(
      Iterable<RawFrame> rawFrames, Function<RawFrame, Double> key, int count) {
    List<RawFrame> all = new ArrayList<>(count);
    rawFrames.forEach(all::add);
    all.sort(Comparator.comparing(key));
    return all;
  }

  private static double[] column(Iterable<RawFrame> rawFrames, Function<RawFrame, Double> value) {
    return stream(rawFrames).mapToDouble(value::apply).toArray();
  }

  private static Stream<RawFrame> stream(Iterable<RawFrame> rawFrames) {
    return StreamSupport.stream(rawFrames.spliterator(), false);
  }
}
