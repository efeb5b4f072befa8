package org.bonestream.export.overlay;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Where the panels lie in an overlay. All but the last fill rows of one width, and the last stands
 * to their right at full height. Sizes are in pixels.
 */
record PanelLayout(int width, int height, List<Place> places) {
  private static final int MAX_WIDTH = 1920;
  private static final int MAX_HEIGHT = 1080;
  private static final int MIN_ROW_HEIGHT = 480;
  private static final int MAX_ROW_HEIGHT = 720;

  /** A wider overlay gets another row. */
  private static final double MAX_ASPECT = 4.6;

  /** A picture that is narrower or wider than this is squeezed. */
  private static final double MAX_PANEL_ASPECT = 5;

  record Place(int left, int top, int width, int height) {}

  /** {@code sourceHeight} is that of the pictures, which is kept if it is a usual one. */
  static PanelLayout of(List<Double> allAspects, int sourceHeight) {
    List<Double> aspects =
        allAspects.stream()
            .map(each -> Math.max(1 / MAX_PANEL_ASPECT, Math.min(MAX_PANEL_ASPECT, each)))
            .toList();
    int count = aspects.size() - 1;
    double lastAspect = aspects.get(count);
    List<List<Double>> rows = List.of(aspects.subList(0, count));
    while (rows.size() < count && blockAspect(rows) + lastAspect > MAX_ASPECT) {
      int rowCount = rows.size() + 1;
      rows =
          IntStream.range(0, rowCount)
              .mapToObj(
                  row -> aspects.subList(row * count / rowCount, (row + 1) * count / rowCount))
              .toList();
    }
    double block = blockAspect(rows);
    int wanted =
        rows.size() > 1
            ? MAX_HEIGHT
            : Math.max(MIN_ROW_HEIGHT, Math.min(MAX_ROW_HEIGHT, sourceHeight));
    int height = even(Math.min(wanted, (MAX_WIDTH - 4) / (block + lastAspect)));
    int blockWidth = even(block * height);
    List<Place> places = new ArrayList<>();
    double top = 0;
    for (List<Double> row : rows) {
      double bottom = top + height * block / sum(row);
      double left = 0;
      for (double aspect : row) {
        double right = left + blockWidth * aspect / sum(row);
        places.add(
            new Place(even(left), even(top), even(right) - even(left), even(bottom) - even(top)));
        left = right;
      }
      top = bottom;
    }
    places.add(new Place(blockWidth, 0, even(lastAspect * height), height));
    return new PanelLayout(blockWidth + even(lastAspect * height), height, places);
  }

  private static double blockAspect(List<List<Double>> rows) {
    return 1 / rows.stream().mapToDouble(row -> 1 / sum(row)).sum();
  }

  private static double sum(List<Double> row) {
    return row.stream().mapToDouble(Double::doubleValue).sum();
  }

  /** H.264 keeps colour for blocks of two by two pixels. */
  private static int even(double pixels) {
    return 2 * (int) Math.round(pixels / 2);
  }
}
