package org.bonestream.input.npy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.bonestream.common.BadInputException;
import org.bonestream.input.raw.FieldName;
import org.bonestream.input.raw.HeaderlessColumns;
import org.bonestream.input.raw.PointOrder;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawPoints;
import org.bonestream.input.raw.RawRecording;
import org.jspecify.annotations.Nullable;

/**
 * Reads the frames of an array of landmarks, whatever the order of its axes. The axes are
 * identified by their lengths, by our own heuristic: the points' axis has a known layout's count,
 * the components' axis has 2 to 5 entries, and the longer of the others counts frames.
 */
final class ArrayFrames {
  private static final int SAMPLE_ROWS = 100;

  /** A flat row must be longer than this to hold a body. */
  private static final int MAX_NON_LANDMARK_COLUMNS = 30;

  /** An axis of the array; one that the array lacks has length 1. */
  private record Axis(int length, long stride) {
    static final Axis NONE = new Axis(1, 0);
  }

  private final NpyArray array;
  private final Axis frames;
  private final Axis people;
  private final Axis points;
  private final Axis components;

  private ArrayFrames(NpyArray array, List<Axis> others, Axis points, Axis components) {
    this.array = array;
    this.points = points;
    this.components = components;
    List<Axis> byLength = new ArrayList<>(others);
    byLength.sort(Comparator.comparingInt(axis -> -axis.length()));
    frames = byLength.isEmpty() ? Axis.NONE : byLength.get(0);
    people = byLength.size() < 2 ? Axis.NONE : byLength.get(1);
  }

  /** Identifies the axes, or returns null if the array does not have the shape of landmarks. */
  static @Nullable ArrayFrames of(NpyArray array) {
    long[] shape = array.header.shape();
    if (array.count() == 0) {
      return null;
    }
    if (Arrays.stream(shape).anyMatch(length -> length > RawRecording.MAX_FRAMES)) {
      throw new BadInputException("over the limit of " + RawRecording.MAX_FRAMES + " frames");
    }
    List<Axis> axes =
        IntStream.range(0, shape.length)
            .filter(axis -> shape[axis] > 1)
            .mapToObj(axis -> new Axis((int) shape[axis], array.stride(axis)))
            .toList();
    // The search starts at the last axis, so that 33 frames of 17 points are not read as 17 frames
    // of 33.
    for (int component = axes.size() - 1; component >= 0 && axes.size() <= 4; component--) {
      for (int point = axes.size() - 1; point >= 0; point--) {
        boolean beside = Math.abs(point - component) == 1 || component == 0;
        if (beside
            && axes.get(component).length() <= 5
            && PointOrder.isKnownCount(axes.get(point).length())) {
          // In a shape such as [33, 21, 3] the first axis counts frames, although 33 is a layout's
          // count.
          boolean framesFirst = point == 0 && axes.size() > 2 && component == axes.size() - 1;
          List<Axis> others = new ArrayList<>(axes);
          others.removeAll(List.of(axes.get(component), axes.get(point)));
          return framesFirst
              ? null
              : new ArrayFrames(array, others, axes.get(point), axes.get(component));
        }
      }
    }
    if (axes.isEmpty()
        || axes.size() > 3
        || axes.get(axes.size() - 1).length() > 5 * RawPoints.MAX_POINTS) {
      return null;
    }
    ArrayFrames flat =
        new ArrayFrames(
            array, axes.subList(0, axes.size() - 1), Axis.NONE, axes.get(axes.size() - 1));
    return flat.components.length() > MAX_NON_LANDMARK_COLUMNS && flat.columnNames() != null
        ? flat
        : null;
  }

  /**
   * Emits the frames. {@code scores} is null, or has the shape of the points without their last
   * axis.
   */
  void read(
      String list,
      String location,
      @Nullable NpyArray scores,
      RawRecording recording,
      Consumer<RawFrame> out) {
    List<String> names = points.length() == 1 ? columnNames() : null;
    if (names != null
        && (names.contains(HeaderlessColumns.FRAME)
            || names.contains(HeaderlessColumns.TIME)
            || names.contains(""))) {
      readColumns(names, location, recording, out);
      return;
    }
    for (int frame = 0; frame < frames.length(); frame++) {
      RawFrame raw = emptyFrame(location, frame);
      for (int person = 0; person < people.length(); person++) {
        add(raw, list, row(frame, person), scores, (long) frame * people.length() + person);
      }
      out.accept(raw);
    }
  }

  /**
   * Reads rows that have a frame number, a time or a label beside their points. Each row is emitted
   * as a frame, and the recording joins those that have the same number.
   */
  private void readColumns(
      List<String> names, String location, RawRecording recording, Consumer<RawFrame> out) {
    int numberColumn = names.indexOf(HeaderlessColumns.FRAME);
    int timeColumn = names.indexOf(HeaderlessColumns.TIME);
    if (timeColumn >= 0) {
      recording.header().setTimeField(FieldName.of(HeaderlessColumns.TIME));
    }
    int start = names.indexOf("x0");
    int width = names.indexOf("x1") - start;
    int count = (int) names.stream().filter(name -> name.startsWith("x")).count();
    for (int frame = 0; frame < frames.length(); frame++) {
      for (int person = 0; person < people.length(); person++) {
        double[] row = row(frame, person);
        RawFrame raw = emptyFrame(location, frame);
        raw.setNumber(numberColumn < 0 ? Double.NaN : row[numberColumn]);
        raw.setTime(timeColumn < 0 ? Double.NaN : row[timeColumn]);
        RawPoints found = numberedPoints(row, start, width, count);
        if (found != null) {
          raw.addPerson(new RawFrame.RawPerson("", List.of(found)));
        }
        boolean timed = !Double.isNaN(raw.number()) || !Double.isNaN(raw.time());
        if (found != null || timed || (numberColumn < 0 && timeColumn < 0)) {
          out.accept(raw);
        }
      }
    }
  }

  /** The {@code count} points from column {@code start} on, or null if all are missing. */
  private static @Nullable RawPoints numberedPoints(double[] row, int start, int width, int count) {
    float[] values = RawPoints.missing(count);
    boolean any = false;
    for (int point = 0; point < count; point++) {
      for (int component = 0; component < Math.min(width, RawPoints.STRIDE); component++) {
        values[point * RawPoints.STRIDE + component] =
            (float) row[start + point * width + component];
      }
      any |= !Float.isNaN(values[point * RawPoints.STRIDE]);
    }
    return any ? new RawPoints("", RawPoints.Indexing.NUMBERED, values) : null;
  }

  private RawFrame emptyFrame(String location, int frame) {
    RawFrame raw = new RawFrame(location + ", frame " + frame);
    RawRecording.checkLimit(raw, people.length(), RawFrame.MAX_PEOPLE, "people in one frame");
    return raw;
  }

  private void add(RawFrame raw, String list, double[] row, @Nullable NpyArray scores, long body) {
    float[] numbers = new float[row.length];
    boolean any = false;
    for (int i = 0; i < row.length; i++) {
      numbers[i] = (float) row[i];
      any |= Math.abs(numbers[i]) > 0;
    }
    RawPoints found =
        points.length() == 1
            ? RawPoints.flat(list, numbers)
            : RawPoints.listed(list, numbers, components.length());
    if (found == null || !any) {
      return;
    }
    boolean inOrder =
        scores != null && !scores.header.fortranOrder() && people.stride() < frames.stride();
    if (scores != null && inOrder && scores.count() * components.length() == array.count()) {
      float[] pointScores = new float[found.count()];
      for (int point = 0; point < pointScores.length; point++) {
        pointScores[point] = (float) scores.get(body * pointScores.length + point);
      }
      found.setScores(pointScores);
    }
    raw.addPerson(new RawFrame.RawPerson("", List.of(found)));
  }

  private double[] row(int frame, int person) {
    double[] row = new double[points.length() * components.length()];
    long start = frame * frames.stride() + person * people.stride();
    for (int i = 0; i < row.length; i++) {
      row[i] =
          array.get(
              start
                  + i / components.length() * points.stride()
                  + i % components.length() * components.stride());
    }
    return row;
  }

  /**
   * Names the columns of an array that has each frame in one row, which may start with its number
   * or time. Returns null if no layout fits.
   */
  private @Nullable List<String> columnNames() {
    List<double[]> sample =
        IntStream.range(0, Math.min(frames.length(), SAMPLE_ROWS))
            .mapToObj(frame -> row(frame, 0))
            .toList();
    List<String> names = HeaderlessColumns.names(sample, new BitSet());
    // 100 columns may be 25 points of four numbers, or a counter and 33 points of three.
    boolean pointsOnly =
        PointOrder.flatWidth(components.length()) > 0 && components.length() != 100;
    return pointsOnly ? List.of("x0") : names;
  }
}
