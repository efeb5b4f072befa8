package org.bonestream.job.take;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.bonestream.capture.Frame;
import org.bonestream.common.StateIo;
import org.bonestream.common.Stateful;
import org.jspecify.annotations.Nullable;

/** All that the job knows of one performer. It decides which take each frame belongs to. */
public final class Session implements Stateful {
  private static final long RESTART_STEP_US = 1_000_000;

  private final Takes takes = new Takes();
  private final List<Probation> probations = new ArrayList<>();
  private final Sensors sensors = new Sensors();
  private long heardMs;

  public void accept(Arrival arrival, Surroundings around) throws IOException {
    heardMs = around.nowMs();
    Frame frame = arrival.frame();
    if (frame.isEnd() && frame.camera().isEmpty()) {
      endAll(Ending.END, around);
    } else if (frame.isEnd()) {
      Probation probation = probation(frame.camera());
      if (probation != null) {
        settle(probation, around);
      }
      takes.endCamera(frame.camera(), around);
    } else {
      Arrival usable =
          frame.data() instanceof Frame.Inertial
              ? sensors.calibrate(arrival, takes::warn, around)
              : arrival;
      if (usable != null) {
        place(usable, around);
      }
    }
  }

  private void place(Arrival arrival, Surroundings around) {
    Frame frame = arrival.frame();
    long jumpUs = around.settings().jumpUs();
    Probation probation = probation(frame.camera());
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
        around.reject(arrival.rejected(Takes.tooManyCameras(around)));
        return;
      }
      if (around.habits().stepUs(frame, jumpUs) > 0 && !takes.isOutlier(frame)) {
        takes.start(List.of(arrival), around);
        return;
      }
      probation = new Probation(frame.camera(), around.nowMs());
      probations.add(probation);
    }
    probation.add(arrival);
    List<Arrival> group = probation.largestGroup(jumpUs);
    if (Probation.confirms(group)) {
      probation.remove(group);
      takes.start(group, around);
      probations.removeIf(Probation::isEmpty);
    } else if (probation.isOverfull()) {
      settle(probation, around);
    }
  }

  private static boolean startsOver(OpenTake take, Frame frame, @Nullable Probation probation) {
    Track track = Objects.requireNonNull(take.track(frame.camera()));
    return track.startsOver(frame)
        || (probation != null
            && track.isWellBehind(frame.timestampUs())
            && probation.isFollowedBy(frame, RESTART_STEP_US));
  }

  /** Decides on frames that no more will be heard about. */
  private void settle(Probation probation, Surroundings around) {
    long jumpUs = around.settings().jumpUs();
    while (!probation.isEmpty()) {
      List<Arrival> group = probation.largestGroup(jumpUs);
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

  public void endAll(Ending reason, Surroundings around) {
    List.copyOf(probations).forEach(probation -> settle(probation, around));
    takes.end(take -> true, reason, around);
  }

  /** Does what has become due. */
  public void tick(Surroundings around) {
    long nowMs = around.nowMs();
    for (Probation probation : List.copyOf(probations)) {
      if (dueMs(probation, around) <= nowMs) {
        settle(probation, around);
      }
    }
    takes.all().forEach(take -> take.tick(around));
    takes.end(take -> take.overMs(around) <= nowMs, Ending.SILENCE, around);
  }

  /** When {@link #tick} next has work, or the session {@link #isOver}. */
  public long dueMs(Surroundings around) {
    long due = takes.all().isEmpty() && probations.isEmpty() ? forgetMs(around) : Long.MAX_VALUE;
    for (OpenTake take : takes.all()) {
      due = Math.min(due, take.dueMs(around));
    }
    for (Probation probation : probations) {
      due = Math.min(due, dueMs(probation, around));
    }
    return due;
  }

  /** A camera's first frames start a take soon. An outlier waits for the frames that judge it. */
  private long dueMs(Probation probation, Surroundings around) {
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

  private long forgetMs(Surroundings around) {
    return heardMs
        + (sensors.isWorthKeeping() ? Math.round(around.settings().calibrationS() * 1000) : 0);
  }

  /** Whether nothing is left to remember. */
  public boolean isOver(Surroundings around) {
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
  public void sweep(Surroundings around) {
    takes.end(OpenTake::sweep, Ending.END, around);
  }

  /** Counts every wait afresh, after a restore. */
  public void restartClock(long nowMs) {
    heardMs = nowMs;
    takes.all().forEach(take -> take.restartClock(nowMs));
    probations.forEach(probation -> probation.sinceMs = nowMs);
  }

  private @Nullable Probation probation(String camera) {
    for (Probation probation : probations) {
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
    io.list(probations, () -> new Probation("", 0));
    sensors.transfer(io);
  }
}
