package org.bonestream.fusion;

import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import org.bonestream.capture.Observation;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.fusion.camera.Calibration;
import org.bonestream.fusion.sync.ClockOffsets;
import org.bonestream.fusion.sync.FrameSynchronizer;
import org.bonestream.fusion.sync.OffsetTimeline;
import org.jspecify.annotations.Nullable;

/**
 * Synchronises several live cameras, and passes their multi-view frames to a {@link
 * LiveCalibration}.
 */
final class LiveCameras implements Stateful {
  /** The time from a camera's joining to the first measurement of the clock offsets. */
  private static final long FIRST_INTERVAL_US = 500_000;

  /** The time between measurements grows by a quarter each time, up to this. */
  private static final long MAX_INTERVAL_US = 4_000_000;

  /** The offsets are measured over at least this much of the past, once there is that much. */
  private static final long MIN_HISTORY_US = 8_000_000;

  /** If an offset changes by more than this, the earlier frames were synchronised wrongly. */
  private static final long CLOCK_JUMP_US = 40_000;

  /** A smaller change of an offset is not applied. */
  private static final long MIN_CHANGE_US = 15_000;

  private final long maxWaitUs;
  private final long historyUs;
  private final FrameSynchronizer synchronizer;
  private final ClockOffsets clocks;
  private final LiveCalibration liveCalibration;
  private long firstUs = FrameSynchronizer.NEVER;
  private long nowUs = FrameSynchronizer.NEVER;
  private long clocksDueUs;
  private long intervalUs;

  LiveCameras(FusionSettings settings, @Nullable Calibration calibration) {
    maxWaitUs = 1000L * settings.maxWaitMs();
    historyUs = Math.max(MIN_HISTORY_US, 3000L * settings.maxOffsetMs());
    synchronizer = new FrameSynchronizer(maxWaitUs, true);
    clocks = new ClockOffsets(settings);
    liveCalibration = new LiveCalibration(calibration);
  }

  /** Starts after an observation that has already been passed through. */
  void continueFrom(Observation passed) {
    synchronizer.add(passed);
    synchronizer.skipTo(passed.timestampUs());
    liveCalibration.follow(passed.camera());
  }

  void accept(Observation observation, Consumer<Observation> out) {
    int before = synchronizer.cameraCount();
    if (!synchronizer.add(observation)) {
      return;
    }
    firstUs = firstUs == FrameSynchronizer.NEVER ? observation.timestampUs() : firstUs;
    nowUs = Math.max(nowUs, observation.timestampUs());
    if (synchronizer.cameraCount() > before) {
      liveCalibration.cameraJoined();
      intervalUs = FIRST_INTERVAL_US;
      clocksDueUs = nowUs + intervalUs;
    }
    clocks.add(observation);
    if (nowUs >= clocksDueUs) {
      updateOffsets();
    }
    drain(false, out);
  }

  void cameraEnded(String camera, Consumer<Observation> out) {
    synchronizer.end(camera);
    drain(false, out);
  }

  void flush(Consumer<Observation> out) {
    drain(true, out);
  }

  boolean isWaiting() {
    return synchronizer.hasPendingTick();
  }

  /** The first camera's buffered frames while it is the only camera; otherwise none. */
  List<Observation> held() {
    return synchronizer.cameraCount() == 1 ? synchronizer.firstCameraFrames() : List.of();
  }

  /** Whether the first camera has waited the maximum time, and no second camera has come. */
  boolean timedOutAlone() {
    return synchronizer.cameraCount() == 1 && nowUs - firstUs >= maxWaitUs;
  }

  private void drain(boolean all, Consumer<Observation> out) {
    if (synchronizer.cameraCount() > 1) {
      synchronizer.drain(
          all,
          frame -> {
            // A corrected clock must not make the take longer than its timestamps say.
            if (frame.timeUs() <= nowUs + OffsetTimeline.EDGE_TOLERANCE_US) {
              out.accept(liveCalibration.fuse(frame, synchronizer.cameras()));
            }
          });
    }
  }

  private void updateOffsets() {
    clocksDueUs = nowUs + intervalUs;
    intervalUs = Math.min(MAX_INTERVAL_US, intervalUs + intervalUs / 4);
    clocks
        .measure(Math.max(firstUs, nowUs - historyUs), nowUs)
        .forEach(
            (camera, offset) -> {
              long changeUs = Math.abs(offset.lagUs() - synchronizer.offsetUs(camera));
              // Every needless change is a small jump in time, and may add a frame of delay.
              if (changeUs > Math.max(offset.uncertaintyUs(), MIN_CHANGE_US)) {
                synchronizer.setOffset(camera, offset.lagUs());
                if (changeUs > CLOCK_JUMP_US) {
                  liveCalibration.clocksChanged(nowUs);
                }
              }
            });
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    synchronizer.transfer(io);
    clocks.transfer(io);
    liveCalibration.transfer(io);
    firstUs = io.longInteger(firstUs);
    nowUs = io.longInteger(nowUs);
    clocksDueUs = io.longInteger(clocksDueUs);
    intervalUs = io.longInteger(intervalUs);
  }
}
