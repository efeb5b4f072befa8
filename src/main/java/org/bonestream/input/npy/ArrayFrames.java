package org.bonestream.input.npy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.bonestream.common.BadInputException;
import org.bonestream.input.raw.PointOrder;
import org.bonestream.input.raw.RawFrame;
import org.bonestream.input.raw.RawPoints;
import org.bonestream.input.raw.RawRecording;
import org.bonestream.input.table.ColumnRoles;
import org.bonestream.input.table.HeaderlessColumns;
import org.bonestream.input.table.TableParser;
import org.jspecify.annotations.Nullable;

/** The frames of an array of landmarks, whichever order its axes are in. */
final class ArrayFrames {
  private static final int SAMPLE_ROWS = 100;

  /** An axis of the array; one that the array lacks has length 1. */
  private record Axis(int length, long stride) {
    static final Axis NONE = new Axis(1, 0);
  }

  private final NpyArray array;
  private final Axis frames;
  private final Axis people;
  private final Axis points;
  private final Axis parts;

  private ArrayFrames(NpyArray array, List<Axis> others, Axis points, Axis parts) {
    this.array = array;
    this.points = points;
    this.parts = parts;
    List<Axis> longest = new ArrayList<>(others);
    longest.sort(Comparator.comparingInt(axis -> -axis.length()));
    frames = longest.isEmpty() ? Axis.NONE : longest.get(0);
    people = longest.size() < 2 ? Axis.NONE : longest.get(1);
  }

  /** Null where its shape is not one of landmarks. */
  static @Nullable ArrayFrames of(NpyArray array) {
    long[] shape = array.header.shape();
    if (array.count() == 0) {
      return null;
    }
    if (Arrays.stream(shape).anyMatch(length -> length > RawRecording.MOST_FRAMES)) {
      throw new BadInputException("over the limit of " + RawRecording.MOST_FRAMES + " frames");
    }
    List<Axis> axes =
        IntStream.range(0, shape.length)
            .filter(axis -> shape[axis] > 1)
            .mapToObj(axis -> new Axis((int) shape[axis], array.stride(axis)))
            .toList();
    // From the last axis, so that 33 frames of 17 points are not 17 frames of 33.
    for (int part = axes.size() - 1; part >= 0 && axes.size() <= 4; part--) {
      for (int point = axes.size() - 1; point >= 0; point--) {
        boolean beside = Math.abs(point - part) == 1 || part == 0;
        if (beside
            && axes.get(part).length() <= 5
            && PointOrder.isCount(axes.get(point).length())) {
          // Of [frames, 21, 3], the frames are no points even if there are 33.
          boolean framesFirst = point == 0 && axes.size() > 2 && part == axes.size() - 1;
          List<Axis> others = new ArrayList<>(axes);
          others.removeAll(List.of(axes.get(part), axes.get(point)));
          return framesFirst
              ? null
              : new ArrayFrames(array, others, axes.get(point), axes.get(part));
        }
      }
    }
    if (axes.isEmpty()
        || axes.size() > 3
        || axes.get(axes.size() - 1).length() > 5 * RawPoints.MOST) {
      return null;
    }
    ArrayFrames flat =
        new ArrayFrames(
            array, axes.subList(0, axes.size() - 1), Axis.NONE, axes.get(axes.size() - 1));
    return flat.parts.length() > 30 && flat.columnNames() != null ? flat : null;
  }

  /** {@code scores} has the shape of the points without their last axis, or is null. */
  void read(
      String list,
      String place,
      @Nullable NpyArray scores,
      RawRecording dump,
      Consumer<RawFrame> out) {
    List<String> names = points.length() == 1 ? columnNames() : null;
    TableParser table = null;
    if (names != null
        && (names.contains("frame") || names.contains("time") || names.contains(""))) {
      table = new TableParser(new ColumnRoles(names, List.of()), false, dump, out);
    }
    for (int frame = 0; frame < frames.length(); frame++) {
      RawFrame shot = new RawFrame(place + ", frame " + frame);
      RawRecording.limit(shot, people.length(), RawFrame.MOST_PEOPLE, "people in one frame");
      for (int person = 0; person < people.length(); person++) {
        double[] row = row(frame, person);
        if (table != null) {
          table.row(
              Arrays.stream(row).mapToObj(Double::toString).toList(),
              shot.place,
              () -> new byte[0]);
        } else {
          add(shot, list, row, scores, (long) frame * people.length() + person);
        }
      }
      if (table == null) {
        out.accept(shot);
      }
    }
  }

  private void add(RawFrame shot, String list, double[] row, @Nullable NpyArray scores, long body) {
    float[] numbers = new float[row.length];
    boolean any = false;
    for (int i = 0; i < row.length; i++) {
      numbers[i] = (float) row[i];
      any |= Math.abs(numbers[i]) > 0;
    }
    RawPoints found =
        points.length() == 1
            ? RawPoints.flat(list, numbers)
            : RawPoints.listed(list, numbers, parts.length());
    if (found == null || !any) {
      return;
    }
    boolean inOrder =
        scores != null && !scores.header.fortran() && people.stride() < frames.stride();
    if (scores != null && inOrder && scores.count() * parts.length() == array.count()) {
      float[] own = new float[found.count()];
      for (int point = 0; point < own.length; point++) {
        own[point] = (float) scores.get(body * own.length + point);
      }
      found.setScores(own);
    }
    shot.people.add(new RawFrame.RawPerson("", List.of(found)));
  }

  private double[] row(int frame, int person) {
    double[] row = new double[points.length() * parts.length()];
    long start = frame * frames.stride() + person * people.stride();
    for (int i = 0; i < row.length; i++) {
      row[i] =
          array.get(
              start + i / parts.length() * points.stride() + i % parts.length() * parts.stride());
    }
    return row;
  }

  /** For an array with each frame in one row, which may start with its number or time. */
  private @Nullable List<String> columnNames() {
    List<double[]> sample =
        IntStream.range(0, Math.min(frames.length(), SAMPLE_ROWS))
            .mapToObj(frame -> row(frame, 0))
            .toList();
    List<String> names = HeaderlessColumns.names(sample, new BitSet());
    boolean whole = PointOrder.flatWidth(parts.length()) > 0 && parts.length() != 100;
    return whole ? List.of("x0") : names;
  }
}
