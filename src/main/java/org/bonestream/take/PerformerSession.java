package org.bonestream.take;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.bonestream.capture.Frame;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.jspecify.annotations.Nullable;

/** All that the job knows of one performer. It decides which take each frame belongs to. */
public final class PerformerSession implements Stateful {
  private static final long RESTART_STEP_US = 1_000_000;

  private final OpenTakes takes = new OpenTakes();
  private final List<UnconfirmedFrames> probations = new ArrayList<>();
  private final ImuCalibrationState sensors = new ImuCalibrationState();
  private long heardMs;

  public void accept(ReceivedFrame arrival, SessionContext around) throws IOException {
    heardMs = around.nowMs();
    Frame frame = arrival.frame();
    if (frame.isEnd() && frame.camera().isEmpty()) {
      endAll(EndReason.END, around);
    } else if (frame.isEnd()) {
      UnconfirmedFrames probation = probation(frame.camera());
      if (probation != null) {
        settle(probation, around);
      }
      takes.endCamera(frame.camera(), around);
    } else {
      ReceivedFrame usable =
          frame.data() instanceof Frame.Inertial
              ? sensors.calibrate(arrival, takes::warn, around)
              : arrival;
      if (usable != null) {
        place(usable, around);
      }
    }
  }

  private void place(ReceivedFrame arrival, SessionContext around) {
    Frame frame = arrival.frame();
    long jumpUs = around.settings().jumpUs();
    UnconfirmedFrames probation = probation(frame.camera());
    OpenTake take = takes.fitting(frame, jumpUs);
    if (take != null && !startsOver(take, frame, probation)) {
      takes.add(take, arrival, around);
      if (probation != null && probation.refute()) {
        settle(probation, around);
      }
      return;
    }
    if (probation == null) {
      Set<String> cameras = takes.cameras();
      probations.forEach(each -> cameras.add(each.camera));
      if (!cameras.contains(frame.camera()) && cameras.size() >= around.settings().maxCameras()) {
        around.reject(arrival.rejected(OpenTakes.tooManyCameras(around)));
        return;
      }
      if (around.habits().stepUs(frame, jumpUs) > 0 && !takes.isOutlier(frame)) {
        takes.start(List.of(arrival), around);
        return;
      }
      probation = new UnconfirmedFrames(frame.camera(), around.nowMs());
      probations.add(probation);
    }
    probation.add(arrival);
    List<ReceivedFrame> group = probation.largestGroup(jumpUs);
    if (UnconfirmedFrames.confirms(group)) {
      probation.remove(group);
      takes.start(group, around);
      probations.removeIf(UnconfirmedFrames::isEmpty);
    } else if (probation.isOverfull()) {
      settle(probation, around);
    }
  }

  private static boolean startsOver(
      OpenTake take, Frame frame, @Nullable UnconfirmedFrames probation) {
    CameraStream track = Objects.requireNonNull(take.track(frame.camera()));
    return track.startsOver(frame)
        || (probation != null
            && track.isWellBehind(frame.timestampUs())
            && probation.isFollowedBy(frame, RESTART_STEP_US));
  }

  /** Decides on frames that no more will be heard about. */
  private void settle(UnconfirmedFrames probation, SessionContext around) {
    long jumpUs = around.settings().jumpUs();
    while (!probation.isEmpty()) {
      List<ReceivedFrame> group = probation.largestGroup(jumpUs);
      probation.remove(group);
      Frame first = group.get(0).frame();
      OpenTake take = takes.fitting(first, jumpUs);
      if (take != null) {
        group.forEach(each -> takes.add(take, each, around));
      } else if (takes.isOutlier(first)) {
        String cause =
            "timestamp_us is more than %s s (takes.jump_s) from the frames around it"
                .formatted(around.settings().jumpS());
        group.forEach(each -> around.reject(each.rejected(cause)));
      } else {
        takes.start(group, around);
      }
    }
    probations.remove(probation);
  }

  public void endAll(EndReason reason, SessionContext around) {
    List.copyOf(probations).forEach(probation -> settle(probation, around));
    takes.end(take -> true, reason, around);
  }

  /** Does what has become due. */
  public void tick(SessionContext around) {
    long nowMs = around.nowMs();
    for (UnconfirmedFrames probation : List.copyOf(probations)) {
      if (dueMs(probation, around) <= nowMs) {
        settle(probation, around);
      }
    }
    takes.all().forEach(take -> take.tick(around));
    takes.end(take -> take.overMs(around) <= nowMs, EndReason.SILENCE, around);
  }

  /** When {@link #tick} next has work, or the session {@link #isOver}. */
  public long dueMs(SessionContext around) {
    long due = takes.all().isEmpty() && probations.isEmpty() ? forgetMs(around) : Long.MAX_VALUE;
    for (OpenTake take : takes.all()) {
      due = Math.min(due, take.dueMs(around));
    }
    for (UnconfirmedFrames probation : probations) {
      due = Math.min(due, dueMs(probation, around));
    }
    return due;
  }

  /** A camera's first frames start a take soon. An outlier waits for the frames that judge it. */
  private long dueMs(UnconfirmedFrames probation, SessionContext around) {
    Frame first = probation.largestGroup(around.settings().jumpUs()).get(0).frame();
    if (!takes.isOutlier(first)) {
      return probation.sinceMs + around.settings().reorderMs();
    }
    long dueMs = probation.sinceMs + around.settings().silenceMs();
    for (OpenTake take : takes.all()) {
      if (take.continued(first) != null && !take.isLingering()) {
        dueMs = Math.min(dueMs, take.overMs(around));
      }
    }
    return dueMs;
  }

  private long forgetMs(SessionContext around) {
    return heardMs
        + (sensors.isWorthKeeping() ? Math.round(around.settings().calibrationS() * 1000) : 0);
  }

  /** Whether nothing is left to remember. */
  public boolean isOver(SessionContext around) {
    return takes.all().isEmpty() && probations.isEmpty() && forgetMs(around) <= around.nowMs();
  }

  public boolean hasLingeringTakes() {
    for (OpenTake take : takes.all()) {
      if (take.isLingering()) {
        return true;
      }
    }
    return false;
  }

  /**
   * Ends the takes that have lingered since the call before. A job that works off a long backlog is
   * never caught up, and would otherwise hold them all.
   */
  public void sweep(SessionContext around) {
    takes.end(OpenTake::sweep, EndReason.END, around);
  }

  /** Counts every wait afresh, after a restore. */
  public void restartClock(long nowMs) {
    heardMs = nowMs;
    takes.all().forEach(take -> take.restartClock(nowMs));
    probations.forEach(probation -> probation.sinceMs = nowMs);
  }

  private @Nullable UnconfirmedFrames probation(String camera) {
    for (UnconfirmedFrames probation : probations) {
      if (probation.camera.equals(camera)) {
        return probation;
      }
    }
    return null;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.version("a performer's state", 1);
    heardMs = io.longInteger(heardMs);
    takes.transfer(io);
    io.list(probations, () -> new UnconfirmedFrames("", 0));
    sensors.transfer(io);
  }
}
