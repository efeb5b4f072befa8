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
 * Lines cameras of any rate and phase up into moments. The fastest camera sets the pace, and where
 * its frames are missing the moments go on at the same beat.
 */
public final class FrameSynchronizer implements Stateful {
  public static final int MAX_CAMERAS = 64;

  public static final long NEVER = Long.MIN_VALUE;

  /** A camera takes over the pace if its step is under this share of the present one. */
  private static final double MAX_TAKEOVER_INTERVAL_RATIO = 0.75;

  /** A frame within this share of a step from a moment is taken as it is. */
  private static final double SNAP_FRACTION = 0.125;

  private static final long NO_TICK = Long.MAX_VALUE;

  private final long maxWaitUs;
  private final boolean eager;
  private final List<CameraBuffer> buffers = new ArrayList<>();
  private String masterCamera = "";
  private long lastTickUs = NEVER;

  /**
   * @param maxWaitUs how far the newest frame may be ahead of a moment that still waits
   * @param eager whether a moment goes on as soon as all cameras that are known have passed it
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

  /** Returns false, and drops the frame, if its camera is one too many. */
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

  public List<Observation> firstCameraFrames() {
    return buffers.get(0).frames();
  }

  public void end(String camera) {
    CameraBuffer buffer = buffer(camera);
    if (buffer != null) {
      buffer.ended = true;
    }
  }

  /** Makes no moment up to this time. */
  public void skipTo(long timeUs) {
    lastTickUs = Math.max(lastTickUs, timeUs);
  }

  public boolean hasPendingTick() {
    return !buffers.isEmpty() && nextTick(master()) != NO_TICK;
  }

  /** Gives the moments that need wait no longer, or with {@code all} every one that is left. */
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
      // At the start, a camera on the common clock is best: its own timestamps stay as they are.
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

  /** The time nearest to {@code nearUs} that is a whole number of steps from {@code fromUs}. */
  private static long nearestOnGrid(long fromUs, long nearUs, long intervalUs) {
    long gridUs = fromUs + Math.round((double) (nearUs - fromUs) / intervalUs) * intervalUs;
    // Steps are whole microseconds and true rates are not, so a frame on the beat corrects it.
    return Math.abs(gridUs - nearUs) <= SNAP_FRACTION * intervalUs ? nearUs : gridUs;
  }

  private boolean isReady(long tickUs, long snapUs) {
    long newestUs = NEVER;
    for (CameraBuffer buffer : buffers) {
      // A correction does not put a camera in front: were it wrong, all others would seem late.
      newestUs = Math.max(newestUs, buffer.latestUs() + Math.min(0, buffer.offsetUs));
    }
    if (newestUs - tickUs >= maxWaitUs) {
      return true;
    }
    for (CameraBuffer buffer : buffers) {
      // One that is further behind than the longest wait would only delay every pose in vain.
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
