package org.bonestream.filter;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;

/**
 * Lets a step see a stream's past and future in bounded memory, by handing it overlapping windows.
 * Each item is in the middle part of exactly one window, and those parts come in order.
 */
public final class Lookahead<T> implements Consumer<T> {
  /** A window is about this many margins long, so little is done twice. */
  private static final int MARGINS_PER_WINDOW = 12;

  /** Bounds a margin however high the frame rate is. */
  private static final int MAX_MARGIN_ITEMS = 512;

  /** A step that looks both ways. */
  public interface WindowStep<T> {
    /** Finishes the items from {@code from} to before {@code to}; the others are context. */
    void finish(List<T> window, int from, int to);
  }

  private final long marginUs;
  private final ToLongFunction<T> timeUs;
  private final WindowStep<T> step;
  private final List<T> window = new ArrayList<>();
  private int finished;

  public Lookahead(double marginSeconds, ToLongFunction<T> timeUs, WindowStep<T> step) {
    this.marginUs = Math.round(marginSeconds * 1e6);
    this.timeUs = timeUs;
    this.step = step;
  }

  @Override
  public void accept(T item) {
    window.add(item);
    int last = window.size() - 1;
    if (last - finished >= MARGINS_PER_WINDOW * MAX_MARGIN_ITEMS
        || time(last) - time(finished) > MARGINS_PER_WINDOW * marginUs) {
      int to = marginBefore(last);
      if (to > finished) {
        step.finish(window, finished, to);
        int dropped = marginBefore(to);
        window.subList(0, dropped).clear();
        finished = to - dropped;
      }
    }
  }

  /** Finishes the last items. */
  public void end() {
    if (finished < window.size()) {
      step.finish(window, finished, window.size());
    }
    window.clear();
    finished = 0;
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
