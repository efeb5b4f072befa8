package org.bonestream.fusion;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.common.StateIo;
import org.bonestream.common.Stateful;

/** A bounded number of shared moments, spread evenly over all that were offered. */
final class Sample implements Stateful {
  private final int capacity;
  private final List<Moment> moments = new ArrayList<>();
  private long offered;
  private long stride = 1;

  /** The capacity must be even. */
  Sample(int capacity) {
    this.capacity = capacity;
  }

  /** At most {@code count} of the items, evenly spread. */
  static <T> List<T> spread(List<T> items, int count) {
    int taken = Math.min(count, items.size());
    List<T> chosen = new ArrayList<>(taken);
    for (int i = 0; i < taken; i++) {
      chosen.add(items.get((int) ((2L * i + 1) * items.size() / (2L * taken))));
    }
    return chosen;
  }

  void offer(Moment moment) {
    if (!moment.isShared() || offered++ % stride != 0) {
      return;
    }
    if (moments.size() == capacity) {
      for (int i = 0; i < capacity / 2; i++) {
        moments.set(i, moments.get(2 * i));
      }
      moments.subList(capacity / 2, capacity).clear();
      stride *= 2;
    }
    moments.add(moment);
  }

  List<Moment> moments() {
    return moments;
  }

  void clear() {
    moments.clear();
    offered = 0;
    stride = 1;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.values(moments, Moment.CODEC);
    offered = io.longInteger(offered);
    stride = io.longInteger(stride);
  }
}
