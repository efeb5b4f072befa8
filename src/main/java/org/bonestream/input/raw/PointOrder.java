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
 * One way in which a detector lists its points, and the layout that holds them.
 *
 * @param count how many points the detector lists
 * @param sources for each of the layout's points, its place in that list, or -1
 */
public record PointOrder(String label, int count, Layout layout, int[] sources) {
  private static final List<Layout> LAYOUTS =
      Arrays.stream(Layout.values()).filter(layout -> layout.count() > 0).toList();

  private static final List<PointOrder> ALL = all();

  /** Holistic's values in one row: the body's 33 times 4, then hands, with or without a face. */
  private static final Set<Integer> BODY_THEN_OTHERS = Set.of(258, 1662, 1692);

  /** The orders that have this many points; the likeliest first. */
  static List<PointOrder> ofCount(int count) {
    return ALL.stream().filter(order -> order.count == count).toList();
  }

  public static boolean isCount(int count) {
    return !ofCount(count).isEmpty();
  }

  /** The numbers for each point of a frame that has this many in one row; 0 if no layout fits. */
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

  /** How many of them, from the start, {@link #flatWidth} speaks of. */
  public static int flatLength(int numbers) {
    return BODY_THEN_OTHERS.contains(numbers) ? 33 * 4 : numbers;
  }

  /** For points indexed by {@link Landmark}: the layout that has most of them, and least else. */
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
  PointOrder fromOne() {
    int[] later = Arrays.stream(sources).map(source -> source < 0 ? source : source + 1).toArray();
    return new PointOrder(label, count + 1, layout, later);
  }

  /**
   * The points as a {@link Frame.Landmarks} holds them.
   *
   * @param thirdIsScore whether a point's third number is a confidence, and there is no z
   */
  public float[] arrange(RawPoints points, boolean thirdIsScore) {
    float[] values = RawPoints.missing(sources.length);
    for (int i = 0; i < sources.length; i++) {
      if (points.has(sources[i])) {
        for (int part = 0; part < RawPoints.STRIDE; part++) {
          float value = points.values()[sources[i] * RawPoints.STRIDE + part];
          values[i * RawPoints.STRIDE + part] = Float.isFinite(value) ? value : Float.NaN;
        }
        if (thirdIsScore) {
          values[i * RawPoints.STRIDE + 3] = values[i * RawPoints.STRIDE + 2];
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
    LAYOUTS.forEach(layout -> all.add(first(layout.label(), layout.count(), layout)));
    all.add(first("the upper body of mediapipe33", 25, Layout.MEDIAPIPE33));
    for (int count : new int[] {75, 501, 511, 543, 553}) {
      all.add(first("mediapipe33, before hands or a face", count, Layout.MEDIAPIPE33));
    }
    all.add(first("BODY_135, as body25b", 135, Layout.BODY25B));
    int[] halpe = {
      0, 18, 6, 8, 10, 5, 7, 9, 19, 12, 14, 16, 11, 13, 15, 2, 1, 4, 3, 20, 22, 24, 21, 23, 25
    };
    all.add(new PointOrder("Halpe-26, as body25", 26, Layout.BODY25, halpe));
    all.add(new PointOrder("Halpe-136, as body25", 136, Layout.BODY25, halpe));
    int[] wholeBody = IntStream.range(0, 25).map(i -> i < 17 ? i : i < 19 ? -1 : i - 2).toArray();
    all.add(new PointOrder("COCO-WholeBody, as body25b", 133, Layout.BODY25B, wholeBody));
    return List.copyOf(all);
  }

  private static PointOrder first(String label, int count, Layout layout) {
    int[] sources = IntStream.range(0, layout.count()).map(i -> i < count ? i : -1).toArray();
    return new PointOrder(label, count, layout, sources);
  }
}
