package org.bonestream.filter;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;

/**
 * Lets a step see a stream's past and future in bounded memory, by handing it overlapping windows.
 * Each item is in the middle part of exactly one window, and those parts come in order. The margins
 * on either side of the middle part are context.
 */
public final class Lookahead<T> implements Consumer<T> {
  /** A window is about this many margins long, so few items are processed twice. */
  private static final int MARGINS_PER_WINDOW = 12;

  /** Bounds the items in a margin, however high the frame rate is. */
  private static final int MAX_MARGIN_ITEMS = 512;

  /** A step that needs both earlier and later items. */
  public interface WindowStep<T> {
    /** Finishes the items from {@code from} to before {@code to}; the others are context. */
    void finish(List<T> window, int from, int to);
  }

  private final long marginUs;
  private final ToLongFunction<T> timeUs;
  private final WindowStep<T> step;
  private final List<T> window = new ArrayList<>();

  /** How many items at the start of the window are finished, and remain only as context. */
  private int finishedCount;

  public Lookahead(double marginSeconds, ToLongFunction<T> timeUs, WindowStep<T> step) {
    this.marginUs = Math.round(marginSeconds * 1e6);
    this.timeUs = timeUs;
    this.step = step;
  }

  @Override
  public void accept(T item) {
    window.add(item);
    int last = window.size() - 1;
    if (last - finishedCount >= MARGINS_PER_WINDOW * MAX_MARGIN_ITEMS
        || time(last) - time(finishedCount) > MARGINS_PER_WINDOW * marginUs) {
      int to = marginBefore(last);
      if (to > finishedCount) {
        step.finish(window, finishedCount, to);
        int dropped = marginBefore(to);
        window.subList(0, dropped).clear();
        finishedCount = to - dropped;
      }
    }
  }

  /** Finishes the last items. */
  public void end() {
    if (finishedCount < window.size()) {
      step.finish(window, finishedCount, window.size());
    }
    window.clear();
    finishedCount = 0;
  }

  private int marginBefore(int index) {
    int start = index;
    while (start > 0 && index - start < MAX_MARGIN_ITEMS && time(index) - time(start) < marginUs) {
      start--;
    }
    return start;
  }

  private long time(int index) {
    return timeUs.applyAsLong(window.get(index));
  }
}
