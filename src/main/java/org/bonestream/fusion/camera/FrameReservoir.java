package org.bonestream.fusion.camera;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;

/** A bounded number of shared moments, spread evenly over all that were offered. */
public final class FrameReservoir implements Stateful {
  private final int capacity;
  private final List<MultiViewFrame> frames = new ArrayList<>();
  private long offered;
  private long stride = 1;

  /** The capacity must be even. */
  public FrameReservoir(int capacity) {
    this.capacity = capacity;
  }

  /** At most {@code count} of the items, evenly spread. */
  public static <T> List<T> evenlySpaced(List<T> items, int count) {
    int taken = Math.min(count, items.size());
    List<T> chosen = new ArrayList<>(taken);
    for (int i = 0; i < taken; i++) {
      chosen.add(items.get((int) ((2L * i + 1) * items.size() / (2L * taken))));
    }
    return chosen;
  }

  public void offer(MultiViewFrame frame) {
    if (!frame.hasSeveralViews() || offered++ % stride != 0) {
      return;
    }
    if (frames.size() == capacity) {
      for (int i = 0; i < capacity / 2; i++) {
        frames.set(i, frames.get(2 * i));
      }
      frames.subList(capacity / 2, capacity).clear();
      stride *= 2;
    }
    frames.add(frame);
  }

  public List<MultiViewFrame> frames() {
    return frames;
  }

  public void clear() {
    frames.clear();
    offered = 0;
    stride = 1;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.values(frames, MultiViewFrame.CODEC);
    offered = io.longInteger(offered);
    stride = io.longInteger(stride);
  }
}
