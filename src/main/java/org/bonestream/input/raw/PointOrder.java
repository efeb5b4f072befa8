package org.bonestream.input.raw;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout;
import org.jspecify.annotations.Nullable;

/**
 * One order in which a detector lists its points, and the layout that holds them. Every landmark
 * {@link Layout} has its own order here. The other orders belong to detectors that have more points
 * than are used, and map to a layout: MediaPipe Holistic, OpenPose's BODY_135, Halpe (Fang et al.,
 * 2022, "AlphaPose") and COCO-WholeBody (Jin et al., 2020).
 *
 * @param count how many points the detector lists
 * @param sources for each of the layout's points, its index in the detector's list, or -1
 */
public record PointOrder(String label, int count, Layout layout, int[] sources) {
  private static final List<Layout> LAYOUTS = Layout.landmarkLayouts();

  private static final List<PointOrder> ALL = all();

  /**
   * The lengths of a flat row from MediaPipe Holistic: four numbers for each body point, and then
   * the hands, with or without a face.
   */
  private static final Set<Integer> HOLISTIC_ROW_LENGTHS = Set.of(258, 1662, 1692);

  /** The orders that have this many points, the likeliest first. */
  static List<PointOrder> ofCount(int count) {
    return ALL.stream().filter(order -> order.count == count).toList();
  }

  public static boolean isKnownCount(int count) {
    return !ofCount(count).isEmpty();
  }

  /** How many numbers each point has in a flat row of this length, or 0 if no order fits. */
  public static int flatWidth(int numbers) {
    int used = flatLength(numbers);
    for (PointOrder order : ALL) {
      int width = used / order.count;
      if (used % order.count == 0 && width >= 2 && width <= 5) {
        return width;
      }
    }
    return 0;
  }

  /** How many numbers at the start of a flat row of this length are read as points. */
  public static int flatLength(int numbers) {
    return HOLISTIC_ROW_LENGTHS.contains(numbers)
        ? Layout.MEDIAPIPE33.count() * RawPoints.STRIDE
        : numbers;
  }

  /**
   * The order for points that are indexed by {@link Landmark}. Unless a layout is wanted, it uses
   * the one that covers the most of these landmarks, and prefers one that they fill completely.
   */
  static PointOrder covering(BitSet landmarks, @Nullable Layout wanted) {
    Layout best = Layout.MEDIAPIPE33;
    for (Layout layout : LAYOUTS) {
      int gain = covered(layout, landmarks) - covered(best, landmarks);
      if (gain > 0 || (gain == 0 && covered(layout, landmarks) == layout.count())) {
        best = layout;
      }
    }
    best = wanted == null ? best : wanted;
    int[] sources = IntStream.range(0, best.count()).map(best::landmark).toArray();
    return new PointOrder(best.label(), Landmark.COUNT, best, sources);
  }

  /** The same order where the file numbers its points from 1. */
  PointOrder oneBased() {
    int[] shifted =
        Arrays.stream(sources).map(source -> source < 0 ? source : source + 1).toArray();
    return new PointOrder(label, count + 1, layout, shifted);
  }

  /**
   * Rearranges the points into the form that a {@link Frame.Landmarks} holds.
   *
   * @param thirdIsScore whether a point's third number is a confidence, and there is no z
   */
  public float[] arrange(RawPoints points, boolean thirdIsScore) {
    float[] values = RawPoints.missing(sources.length);
    for (int i = 0; i < sources.length; i++) {
      if (points.has(sources[i])) {
        for (int component = 0; component < RawPoints.STRIDE; component++) {
          float value = points.values()[sources[i] * RawPoints.STRIDE + component];
          values[i * RawPoints.STRIDE + component] = Float.isFinite(value) ? value : Float.NaN;
        }
        if (thirdIsScore) {
          values[i * RawPoints.STRIDE + RawPoints.SCORE] = values[i * RawPoints.STRIDE + 2];
          values[i * RawPoints.STRIDE + 2] = Float.NaN;
        }
      }
    }
    return values;
  }

  private static int covered(Layout layout, BitSet landmarks) {
    return (int)
        IntStream.range(0, layout.count()).map(layout::landmark).filter(landmarks::get).count();
  }

  private static List<PointOrder> all() {
    List<PointOrder> all = new ArrayList<>();
    LAYOUTS.forEach(layout -> all.add(leadingPoints(layout.label(), layout.count(), layout)));
    all.add(leadingPoints("the upper body of mediapipe33", 25, Layout.MEDIAPIPE33));
    for (int count : new int[] {75, 501, 511, 543, 553}) {
      all.add(leadingPoints("mediapipe33, before hands or a face", count, Layout.MEDIAPIPE33));
    }
    all.add(leadingPoints("BODY_135, as body25b", 135, Layout.BODY25B));
    int[] halpe = {
      0, 18, 6, 8, 10, 5, 7, 9, 19, 12, 14, 16, 11, 13, 15, 2, 1, 4, 3, 20, 22, 24, 21, 23, 25
    };
    all.add(new PointOrder("Halpe-26, as body25", 26, Layout.BODY25, halpe));
    all.add(new PointOrder("Halpe-136, as body25", 136, Layout.BODY25, halpe));
    int[] wholeBody = IntStream.range(0, 25).map(i -> i < 17 ? i : i < 19 ? -1 : i - 2).toArray();
    all.add(new PointOrder("COCO-WholeBody, as body25b", 133, Layout.BODY25B, wholeBody));
    return List.copyOf(all);
  }

  private static PointOrder leadingPoints(String label, int count, Layout layout) {
    int[] sources = IntStream.range(0, layout.count()).map(i -> i < count ? i : -1).toArray();
    return new PointOrder(label, count, layout, sources);
  }
}
