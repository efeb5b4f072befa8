package org.bonestream.fusion.sync;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.bonestream.capture.Observation;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.jspecify.annotations.Nullable;

/**
 * The frames of one camera that the {@link FrameSynchronizer} may still need. The methods take and
 * give times on the common clock.
 */
final class CameraBuffer implements Stateful {

  /** A frame that follows the last one sooner than this is dropped as a duplicate. */
  private static final long MIN_INTERVAL_US = 1000;

  /** The frame interval that is assumed until one has been measured. */
  private static final long DEFAULT_INTERVAL_US = 33_333;

  /** Frames that are further apart than this are not interpolated. */
  private static final long MAX_INTERPOLATED_GAP_US = 250_000;

  /** The number of recent intervals whose median is the frame interval. */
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

  /** The median time between recent frames. */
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

  /** Whether a time lies between two frames that are at most 2.5 frame intervals apart. */
  boolean canInterpolate(long timeUs) {
    int after = firstAfter(timeUs);
    return after > 0
        && after < frames.size()
        && commonTimeUs(after) - commonTimeUs(after - 1)
            <= Math.min(MAX_INTERPOLATED_GAP_US, intervalUs * 5 / 2);
  }

  /**
   * The camera's observation at a time. In order of preference, that is a frame within {@code
   * snapUs}, an interpolation of the two around it, a frame within {@code toleranceUs}, or null.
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

  /** Drops old frames, but keeps the last one up to this time for interpolation. */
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
