package org.bonestream.fusion.sync;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.bonestream.capture.Observation;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.jspecify.annotations.Nullable;

/** One camera's frames that may still be needed. Times are on the common clock. */
final class CameraBuffer implements Stateful {

  /** A frame this soon after the last is a repeat of it. */
  private static final long MIN_INTERVAL_US = 1000;

  private static final long DEFAULT_INTERVAL_US = 33_333;

  /** No movement is made up between frames further apart than this. */
  private static final long MAX_INTERPOLATED_GAP_US = 250_000;

  private static final int INTERVAL_HISTORY = 15;

  String camera;

  /** How far the camera's timestamps are ahead of the common clock. */
  long offsetUs;

  boolean ended;

  private final List<Observation> frames = new ArrayList<>();
  private final double[] intervalsUs = new double[INTERVAL_HISTORY];
  private long intervalCount;
  private long intervalUs = DEFAULT_INTERVAL_US;

  CameraBuffer(String camera) {
    this.camera = camera;
  }

  void add(Observation frame) {
    if (!frames.isEmpty()) {
      long sinceLastUs = frame.timestampUs() - frames.get(frames.size() - 1).timestampUs();
      if (sinceLastUs < MIN_INTERVAL_US) {
        return;
      }
      intervalsUs[(int) (intervalCount++ % INTERVAL_HISTORY)] = (double) sinceLastUs;
      double[] sorted = Arrays.copyOf(intervalsUs, (int) Math.min(intervalCount, INTERVAL_HISTORY));
      Arrays.sort(sorted);
      intervalUs = (long) sorted[(sorted.length - 1) / 2];
    }
    frames.add(frame);
    ended = false;
  }

  List<Observation> frames() {
    return List.copyOf(frames);
  }

  /** The usual time between frames. */
  long intervalUs() {
    return intervalUs;
  }

  boolean knowsInterval() {
    return intervalCount > 0;
  }

  long latestUs() {
    return frames.isEmpty() ? FrameSynchronizer.NEVER : commonTimeUs(frames.size() - 1);
  }

  /** The time of the first frame after this one, or {@link Long#MAX_VALUE}. */
  long nextUs(long timeUs) {
    int index = firstAfter(timeUs);
    return index < frames.size() ? commonTimeUs(index) : Long.MAX_VALUE;
  }

  /** Whether there are frames close by on both sides. */
  boolean canInterpolate(long timeUs) {
    int after = firstAfter(timeUs);
    return after > 0
        && after < frames.size()
        && commonTimeUs(after) - commonTimeUs(after - 1)
            <= Math.min(MAX_INTERPOLATED_GAP_US, intervalUs * 5 / 2);
  }

  /**
   * What the camera saw at a time: a frame within {@code snapUs}, a blend of the two around it, or
   * failing those a frame within {@code reachUs}.
   */
  @Nullable Observation at(long timeUs, long snapUs, long toleranceUs) {
    int after = firstAfter(timeUs);
    long beforeUs = after > 0 ? timeUs - commonTimeUs(after - 1) : Long.MAX_VALUE;
    long afterUs = after < frames.size() ? commonTimeUs(after) - timeUs : Long.MAX_VALUE;
    long nearestUs = Math.min(beforeUs, afterUs);
    if (nearestUs > snapUs && canInterpolate(timeUs)) {
      return FrameInterpolation.between(
          frames.get(after - 1), frames.get(after), (float) beforeUs / (beforeUs + afterUs));
    }
    return nearestUs > toleranceUs ? null : frames.get(beforeUs <= afterUs ? after - 1 : after);
  }

  /** Keeps the last frame up to this time, and all later ones. */
  void discardBefore(long timeUs) {
    frames.subList(0, Math.max(0, firstAfter(timeUs) - 1)).clear();
  }

  private int firstAfter(long timeUs) {
    int index = 0;
    while (index < frames.size() && commonTimeUs(index) <= timeUs) {
      index++;
    }
    return index;
  }

  private long commonTimeUs(int index) {
    return frames.get(index).timestampUs() - offsetUs;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    camera = io.text(camera);
    offsetUs = io.longInteger(offsetUs);
    ended = io.flag(ended);
    io.values(frames, Observation.CODEC);
    io.numbers(intervalsUs);
    intervalCount = io.longInteger(intervalCount);
    intervalUs = io.longInteger(intervalUs);
  }
}
