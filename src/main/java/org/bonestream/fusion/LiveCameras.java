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

/** Keeps several live cameras in step, and hands their moments to a {@link LiveCalibration}. */
final class LiveCameras implements Stateful {
  /** The clocks are measured after the first pause, then ever more rarely up to the longest. */
  private static final long FIRST_PAUSE_US = 500_000;

  private static final long LONGEST_PAUSE_US = 4_000_000;
  private static final long SHORTEST_HISTORY_US = 8_000_000;

  /** A clock that changes by more than this was wrong before. */
  private static final long JUMP_US = 40_000;

  private static final long LEAST_CHANGE_US = 15_000;

  private final long waitUs;
  private final long historyUs;
  private final FrameSynchronizer aligner;
  private final ClockOffsets clocks;
  private final LiveCalibration studio;
  private long firstUs = FrameSynchronizer.NEVER;
  private long nowUs = FrameSynchronizer.NEVER;
  private long clocksDueUs;
  private long pauseUs;

  LiveCameras(FusionSettings settings, @Nullable Calibration calibration) {
    waitUs = 1000L * settings.maxWaitMs();
    historyUs = Math.max(SHORTEST_HISTORY_US, 3000L * settings.maxOffsetMs());
    aligner = new FrameSynchronizer(waitUs, true);
    clocks = new ClockOffsets(settings);
    studio = new LiveCalibration(calibration);
  }

  /** Starts after a frame that has already gone out. */
  void continueFrom(Observation passed) {
    aligner.add(passed);
    aligner.skipTo(passed.timestampUs());
    studio.follow(passed.camera());
  }

  void accept(Observation seen, Consumer<Observation> out) {
    int before = aligner.cameraCount();
    if (!aligner.add(seen)) {
      return;
    }
    firstUs = firstUs == FrameSynchronizer.NEVER ? seen.timestampUs() : firstUs;
    nowUs = Math.max(nowUs, seen.timestampUs());
    if (aligner.cameraCount() > before) {
      studio.cameraJoined();
      pauseUs = FIRST_PAUSE_US;
      clocksDueUs = nowUs + pauseUs;
    }
    clocks.add(seen);
    if (nowUs >= clocksDueUs) {
      setClocks();
    }
    drain(false, out);
  }

  void cameraEnded(String camera, Consumer<Observation> out) {
    aligner.end(camera);
    drain(false, out);
  }

  void flush(Consumer<Observation> out) {
    drain(true, out);
  }

  boolean isWaiting() {
    return aligner.isWaiting();
  }

  /** The frames of the first camera, for as long as no other has come. */
  List<Observation> held() {
    return aligner.cameraCount() == 1 ? aligner.framesOfFirst() : List.of();
  }

  boolean waitedInVain() {
    return aligner.cameraCount() == 1 && nowUs - firstUs >= waitUs;
  }

  private void drain(boolean all, Consumer<Observation> out) {
    if (aligner.cameraCount() > 1) {
      aligner.drain(
          all,
          moment -> {
            // A corrected clock must not make the take longer than its timestamps say.
            if (moment.timeUs() <= nowUs + OffsetTimeline.SLACK_US) {
              out.accept(studio.fuse(moment, aligner.cameras()));
            }
          });
    }
  }

  private void setClocks() {
    clocksDueUs = nowUs + pauseUs;
    pauseUs = Math.min(LONGEST_PAUSE_US, pauseUs + pauseUs / 4);
    clocks
        .measure(Math.max(firstUs, nowUs - historyUs), nowUs)
        .forEach(
            (camera, offset) -> {
              long change = Math.abs(offset.us() - aligner.offsetUs(camera));
              // Every needless change is a small jump in time, and may add a frame of delay.
              if (change > Math.max(offset.doubtUs(), LEAST_CHANGE_US)) {
                aligner.setOffset(camera, offset.us());
                if (change > JUMP_US) {
                  studio.clocksChanged(nowUs);
                }
              }
            });
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    aligner.transfer(io);
    clocks.transfer(io);
    studio.transfer(io);
    firstUs = io.longInteger(firstUs);
    nowUs = io.longInteger(nowUs);
    clocksDueUs = io.longInteger(clocksDueUs);
    pauseUs = io.longInteger(pauseUs);
  }
}
