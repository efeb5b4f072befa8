package org.bonestream.fusion.camera;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;

/**
 * Keeps a bounded sample of multi-view frames, evenly spaced over all that were offered. When it is
 * full, it drops every second frame and doubles its stride, so it needs no random numbers.
 */
public final class FrameReservoir implements Stateful {
  private final int capacity;
  private final List<MultiViewFrame> frames = new ArrayList<>();
  private long offered;
  private long stride = 1;

  /** The capacity must be even, so that exactly half of the frames can be dropped. */
  public FrameReservoir(int capacity) {
    this.capacity = capacity;
  }

  /** At most {@code count} of the items, evenly spaced and in their order. */
  public static <T> List<T> evenlySpaced(List<T> items, int count) {
    int taken = Math.min(count, items.size());
    List<T> chosen = new ArrayList<>(taken);
    for (int i = 0; i < taken; i++) {
      chosen.add(items.get((int) ((2L * i + 1) * items.size() / (2L * taken))));
    }
    return chosen;
  }

  /**
   * Considers a frame for the sample. One in which fewer than two cameras see a person is ignored.
   */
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
