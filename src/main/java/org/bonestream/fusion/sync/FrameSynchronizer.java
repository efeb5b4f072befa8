package org.bonestream.fusion.sync;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.bonestream.capture.Observation;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.fusion.camera.MultiViewFrame;
import org.jspecify.annotations.Nullable;

/**
 * Aligns cameras of any rate and phase into multi-view frames. The fastest camera is the master:
 * each of its frames is a tick, to which the others are interpolated. Where its frames are missing,
 * the ticks continue at the same interval. The method is our own.
 */
public final class FrameSynchronizer implements Stateful {
  public static final int MAX_CAMERAS = 64;

  /** A time before every timestamp, which stands for "not yet". */
  public static final long NEVER = Long.MIN_VALUE;

  /** A camera becomes the master if its frame interval is under this fraction of the master's. */
  private static final double MAX_TAKEOVER_INTERVAL_RATIO = 0.75;

  /** A frame within this fraction of an interval from a tick is used without interpolation. */
  private static final double SNAP_FRACTION = 0.125;

  private static final long NO_TICK = Long.MAX_VALUE;

  private final long maxWaitUs;
  private final boolean eager;
  private final List<CameraBuffer> buffers = new ArrayList<>();
  private String masterCamera = "";
  private long lastTickUs = NEVER;

  /**
   * Makes a synchroniser with no cameras yet.
   *
   * @param maxWaitUs how far the newest frame may be ahead of a tick that still waits for a camera
   * @param eager whether a tick goes out as soon as all known cameras have passed it
   */
  public FrameSynchronizer(long maxWaitUs, boolean eager) {
    this.maxWaitUs = maxWaitUs;
    this.eager = eager;
  }

  public List<String> cameras() {
    return buffers.stream().map(buffer -> buffer.camera).toList();
  }

  public int cameraCount() {
    return buffers.size();
  }

  /**
   * Buffers an observation. It returns false, and drops it, if its camera exceeds {@link
   * #MAX_CAMERAS}.
   */
  public boolean add(Observation observation) {
    CameraBuffer buffer = buffer(observation.camera());
    if (buffer == null) {
      if (buffers.size() == MAX_CAMERAS) {
        return false;
      }
      buffer = new CameraBuffer(observation.camera());
      masterCamera = buffers.isEmpty() ? buffer.camera : masterCamera;
      buffers.add(buffer);
      buffers.sort(Comparator.comparing(each -> each.camera));
    }
    buffer.add(observation);
    buffer.discardBefore(lastTickUs);
    return true;
  }

  /** Sets how far a camera's timestamps are ahead of the common clock. */
  public void setOffset(String camera, long offsetUs) {
    CameraBuffer buffer = buffer(camera);
    if (buffer != null) {
      buffer.offsetUs = offsetUs;
    }
  }

  public long offsetUs(String camera) {
    CameraBuffer buffer = buffer(camera);
    return buffer == null ? 0 : buffer.offsetUs;
  }

  /** The buffered frames of the first camera by name. */
  public List<Observation> firstCameraFrames() {
    return buffers.get(0).frames();
  }

  /** Stops waiting for a camera until it sends another frame. */
  public void end(String camera) {
    CameraBuffer buffer = buffer(camera);
    if (buffer != null) {
      buffer.ended = true;
    }
  }

  /** Suppresses all ticks up to this time. */
  public void skipTo(long timeUs) {
    lastTickUs = Math.max(lastTickUs, timeUs);
  }

  public boolean hasPendingTick() {
    return !buffers.isEmpty() && nextTick(master()) != NO_TICK;
  }

  /** Emits the frames that need wait no longer, or with {@code all} every one that is left. */
  public void drain(boolean all, Consumer<MultiViewFrame> out) {
    while (!buffers.isEmpty()) {
      CameraBuffer master = master();
      long tickUs = nextTick(master);
      long snapUs = (long) (SNAP_FRACTION * master.intervalUs());
      if (tickUs == NO_TICK || !(all || isReady(tickUs, snapUs))) {
        return;
      }
      List<Observation> observations = new ArrayList<>(buffers.size());
      for (CameraBuffer buffer : buffers) {
        Observation observation = buffer.at(tickUs, snapUs, master.intervalUs() / 2 + 1);
        if (observation != null) {
          observations.add(observation);
        }
        buffer.discardBefore(tickUs);
      }
      masterCamera = master.camera;
      lastTickUs = tickUs;
      if (!observations.isEmpty()) {
        out.accept(new MultiViewFrame(tickUs, observations));
      }
    }
  }

  private CameraBuffer master() {
    CameraBuffer current = buffer(masterCamera);
    CameraBuffer best = current == null ? buffers.get(0) : current;
    for (CameraBuffer buffer : buffers) {
      boolean faster =
          !best.knowsInterval()
              || buffer.intervalUs() < MAX_TAKEOVER_INTERVAL_RATIO * best.intervalUs();
      // At the start, prefer a camera on the common clock, whose timestamps stay unchanged.
      boolean lessOffset =
          lastTickUs == NEVER
              && MAX_TAKEOVER_INTERVAL_RATIO * buffer.intervalUs() < best.intervalUs()
              && Math.abs(buffer.offsetUs) < Math.abs(best.offsetUs);
      if (buffer.knowsInterval() && (faster || lessOffset)) {
        best = buffer;
      }
    }
    return best;
  }

  /**
   * The time of the master's next frame or, where it has a gap, the next time on its grid for which
   * another camera has data; {@link #NO_TICK} if no camera has a later frame.
   */
  private long nextTick(CameraBuffer master) {
    long intervalUs = master.intervalUs();
    long afterUs = lastTickUs == NEVER ? lastTickUs : lastTickUs + intervalUs / 2;
    long masterNextUs = master.nextUs(afterUs);
    long earliestUs = NO_TICK;
    for (CameraBuffer buffer : buffers) {
      earliestUs = Math.min(earliestUs, buffer.nextUs(afterUs));
    }
    if (earliestUs == NO_TICK) {
      return NO_TICK;
    }
    if (lastTickUs == NEVER) {
      return masterNextUs == NO_TICK
          ? earliestUs
          : nearestOnGrid(masterNextUs, earliestUs, intervalUs);
    }
    if (masterNextUs <= afterUs + intervalUs) {
      return masterNextUs;
    }
    long gridUs = nearestOnGrid(lastTickUs, earliestUs, intervalUs);
    for (CameraBuffer buffer : buffers) {
      if (gridUs > lastTickUs + intervalUs + intervalUs / 2
          && buffer.canInterpolate(lastTickUs + intervalUs)) {
        return lastTickUs + intervalUs;
      }
    }
    return masterNextUs != NO_TICK && masterNextUs <= gridUs + intervalUs / 2
        ? masterNextUs
        : gridUs;
  }

  /** The time nearest to {@code nearUs} that is a whole number of intervals from {@code fromUs}. */
  private static long nearestOnGrid(long fromUs, long nearUs, long intervalUs) {
    long gridUs = fromUs + Math.round((double) (nearUs - fromUs) / intervalUs) * intervalUs;
    // Intervals are rounded to microseconds, so the grid drifts; a frame close to it corrects that.
    return Math.abs(gridUs - nearUs) <= SNAP_FRACTION * intervalUs ? nearUs : gridUs;
  }

  private boolean isReady(long tickUs, long snapUs) {
    long newestUs = NEVER;
    for (CameraBuffer buffer : buffers) {
      // An offset never moves the newest time forward: a wrong one would make all others seem late.
      newestUs = Math.max(newestUs, buffer.latestUs() + Math.min(0, buffer.offsetUs));
    }
    if (newestUs - tickUs >= maxWaitUs) {
      return true;
    }
    for (CameraBuffer buffer : buffers) {
      // Waiting for a camera that is over the maximum wait behind would only delay every pose.
      boolean awaited =
          !buffer.ended && newestUs - buffer.latestUs() <= maxWaitUs + buffer.intervalUs();
      if (!eager || (awaited && buffer.latestUs() < tickUs - snapUs)) {
        return false;
      }
    }
    return true;
  }

  private @Nullable CameraBuffer buffer(String camera) {
    for (CameraBuffer buffer : buffers) {
      if (buffer.camera.equals(camera)) {
        return buffer;
      }
    }
    return null;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.list(buffers, () -> new CameraBuffer(""));
    masterCamera = io.text(masterCamera);
    lastTickUs = io.longInteger(lastTickUs);
  }
}
