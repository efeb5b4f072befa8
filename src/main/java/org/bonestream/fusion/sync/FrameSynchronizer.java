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
  private static final double FASTER = 0.75;

  /** A frame within this share of a step from a moment is taken as it is. */
  private static final double SNAP = 0.125;

  private static final long NO_MORE = Long.MAX_VALUE;

  private final long waitUs;
  private final boolean eager;
  private final List<CameraBuffer> feeds = new ArrayList<>();
  private String pace = "";
  private long lastUs = NEVER;

  /**
   * @param waitUs how far the newest frame may be ahead of a moment that still waits
   * @param eager whether a moment goes on as soon as all cameras that are known have passed it
   */
  public FrameSynchronizer(long waitUs, boolean eager) {
    this.waitUs = waitUs;
    this.eager = eager;
  }

  public List<String> cameras() {
    return feeds.stream().map(feed -> feed.camera).toList();
  }

  public int cameraCount() {
    return feeds.size();
  }

  /** Returns false, and drops the frame, if its camera is one too many. */
  public boolean add(Observation frame) {
    CameraBuffer feed = feed(frame.camera());
    if (feed == null) {
      if (feeds.size() == MAX_CAMERAS) {
        return false;
      }
      feed = new CameraBuffer(frame.camera());
      pace = feeds.isEmpty() ? feed.camera : pace;
      feeds.add(feed);
      feeds.sort(Comparator.comparing(each -> each.camera));
    }
    feed.add(frame);
    feed.forget(lastUs);
    return true;
  }

  /** Sets how far a camera's timestamps are ahead of the common clock. */
  public void setOffset(String camera, long offsetUs) {
    CameraBuffer feed = feed(camera);
    if (feed != null) {
      feed.offsetUs = offsetUs;
    }
  }

  public long offsetUs(String camera) {
    CameraBuffer feed = feed(camera);
    return feed == null ? 0 : feed.offsetUs;
  }

  public List<Observation> framesOfFirst() {
    return feeds.get(0).frames();
  }

  public void end(String camera) {
    CameraBuffer feed = feed(camera);
    if (feed != null) {
      feed.ended = true;
    }
  }

  /** Makes no moment up to this time. */
  public void skipTo(long timeUs) {
    lastUs = Math.max(lastUs, timeUs);
  }

  public boolean isWaiting() {
    return !feeds.isEmpty() && nextTick(pacer()) != NO_MORE;
  }

  /** Gives the moments that need wait no longer, or with {@code all} every one that is left. */
  public void drain(boolean all, Consumer<MultiViewFrame> out) {
    while (!feeds.isEmpty()) {
      CameraBuffer pacer = pacer();
      long tick = nextTick(pacer);
      long snapUs = (long) (SNAP * pacer.stepUs());
      if (tick == NO_MORE || !(all || isReady(tick, snapUs))) {
        return;
      }
      List<Observation> frames = new ArrayList<>(feeds.size());
      for (CameraBuffer feed : feeds) {
        Observation frame = feed.at(tick, snapUs, pacer.stepUs() / 2 + 1);
        if (frame != null) {
          frames.add(frame);
        }
        feed.forget(tick);
      }
      pace = pacer.camera;
      lastUs = tick;
      if (!frames.isEmpty()) {
        out.accept(new MultiViewFrame(tick, frames));
      }
    }
  }

  private CameraBuffer pacer() {
    CameraBuffer present = feed(pace);
    CameraBuffer best = present == null ? feeds.get(0) : present;
    for (CameraBuffer feed : feeds) {
      boolean faster = !best.knowsStep() || feed.stepUs() < FASTER * best.stepUs();
      // At the start, a camera on the common clock is best: its own timestamps stay as they are.
      boolean truer =
          lastUs == NEVER
              && FASTER * feed.stepUs() < best.stepUs()
              && Math.abs(feed.offsetUs) < Math.abs(best.offsetUs);
      if (feed.knowsStep() && (faster || truer)) {
        best = feed;
      }
    }
    return best;
  }

  private long nextTick(CameraBuffer pacer) {
    long step = pacer.stepUs();
    long after = lastUs == NEVER ? lastUs : lastUs + step / 2;
    long own = pacer.nextUs(after);
    long earliest = NO_MORE;
    for (CameraBuffer feed : feeds) {
      earliest = Math.min(earliest, feed.nextUs(after));
    }
    if (earliest == NO_MORE) {
      return NO_MORE;
    }
    if (lastUs == NEVER) {
      return own == NO_MORE ? earliest : onBeat(own, earliest, step);
    }
    if (own <= after + step) {
      return own;
    }
    long beat = onBeat(lastUs, earliest, step);
    for (CameraBuffer feed : feeds) {
      if (beat > lastUs + step + step / 2 && feed.spans(lastUs + step)) {
        return lastUs + step;
      }
    }
    return own != NO_MORE && own <= beat + step / 2 ? own : beat;
  }

  /** The time nearest to {@code nearUs} that is a whole number of steps from {@code fromUs}. */
  private static long onBeat(long fromUs, long nearUs, long stepUs) {
    long beat = fromUs + Math.round((double) (nearUs - fromUs) / stepUs) * stepUs;
    // Steps are whole microseconds and true rates are not, so a frame on the beat corrects it.
    return Math.abs(beat - nearUs) <= SNAP * stepUs ? nearUs : beat;
  }

  private boolean isReady(long tick, long snapUs) {
    long front = NEVER;
    for (CameraBuffer feed : feeds) {
      // A correction does not put a camera in front: were it wrong, all others would seem late.
      front = Math.max(front, feed.latestUs() + Math.min(0, feed.offsetUs));
    }
    if (front - tick >= waitUs) {
      return true;
    }
    for (CameraBuffer feed : feeds) {
      // One that is further behind than the longest wait would only delay every pose in vain.
      boolean awaited = !feed.ended && front - feed.latestUs() <= waitUs + feed.stepUs();
      if (!eager || (awaited && feed.latestUs() < tick - snapUs)) {
        return false;
      }
    }
    return true;
  }

  private @Nullable CameraBuffer feed(String camera) {
    for (CameraBuffer feed : feeds) {
      if (feed.camera.equals(camera)) {
        return feed;
      }
    }
    return null;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.list(feeds, () -> new CameraBuffer(""));
    pace = io.text(pace);
    lastUs = io.longInteger(lastUs);
  }
}
