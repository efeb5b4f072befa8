package org.bonestream.fusion.people;

import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * Groups items that arrive nearly in time order into tumbling windows, and emits those in order.
 */
final class TimeWindows<T> {
  private final long lengthUs;
  private final long maxLatenessUs;
  private final Consumer<List<T>> out;
  private final NavigableMap<Long, List<T>> open = new TreeMap<>();

  /** No item may be more than {@code maxLatenessUs} older than one that arrived before it. */
  TimeWindows(long lengthUs, long maxLatenessUs, Consumer<List<T>> out) {
    this.lengthUs = lengthUs;
    this.maxLatenessUs = maxLatenessUs;
    this.out = out;
  }

  void add(T item, long timeUs) {
    open.computeIfAbsent(Math.floorDiv(timeUs, lengthUs), window -> new ArrayList<>()).add(item);
    while (open.firstKey() < Math.floorDiv(timeUs - maxLatenessUs, lengthUs)) {
      out.accept(open.pollFirstEntry().getValue());
    }
  }

  void flush() {
    open.values().forEach(out);
    open.clear();
  }
}
