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
  /** The largest step between two frames of a clock that has started again. */
  private static final long RESTART_STEP_US = 1_000_000;

  private final OpenTakes takes = new OpenTakes();
  private final List<UnconfirmedFrames> unconfirmedByCamera = new ArrayList<>();
  private final ImuCalibrationState imuCalibration = new ImuCalibrationState();
  private long lastFrameMs;

  public void accept(ReceivedFrame received, SessionContext context) throws IOException {
    lastFrameMs = context.nowMs();
    Frame frame = received.frame();
    if (frame.isEnd() && frame.camera().isEmpty()) {
      endAll(EndReason.END, context);
    } else if (frame.isEnd()) {
      UnconfirmedFrames unconfirmed = unconfirmedOf(frame.camera());
      if (unconfirmed != null) {
        resolve(unconfirmed, context);
      }
      takes.endCamera(frame.camera(), context);
    } else {
      ReceivedFrame usable =
          frame.data() instanceof Frame.Inertial
              ? imuCalibration.calibrate(received, takes::warn, context)
              : received;
      if (usable != null) {
        assignToTake(usable, context);
      }
    }
  }

  private void assignToTake(ReceivedFrame received, SessionContext context) {
    Frame frame = received.frame();
    long jumpUs = context.settings().jumpUs();
    UnconfirmedFrames unconfirmed = unconfirmedOf(frame.camera());
    OpenTake take = takes.takeFor(frame, jumpUs);
    if (take != null && !isClockRestart(take, frame, unconfirmed)) {
      takes.add(take, received, context);
      if (unconfirmed != null && unconfirmed.refute()) {
        resolve(unconfirmed, context);
      }
      return;
    }
    if (unconfirmed == null) {
      Set<String> cameras = takes.cameras();
      unconfirmedByCamera.forEach(each -> cameras.add(each.camera));
      if (!cameras.contains(frame.camera()) && cameras.size() >= context.settings().maxCameras()) {
        context.reject(received.rejected(OpenTakes.tooManyCameras(context)));
        return;
      }
      if (context.orderHints().stepUs(frame, jumpUs) > 0 && !takes.isOutlier(frame)) {
        takes.start(List.of(received), context);
        return;
      }
      unconfirmed = new UnconfirmedFrames(frame.camera(), context.nowMs());
      unconfirmedByCamera.add(unconfirmed);
    }
    unconfirmed.add(received);
    List<ReceivedFrame> group = unconfirmed.largestGroup(jumpUs);
    if (UnconfirmedFrames.confirms(group)) {
      unconfirmed.remove(group);
      takes.start(group, context);
      unconfirmedByCamera.removeIf(UnconfirmedFrames::isEmpty);
    } else if (unconfirmed.isOverfull()) {
      resolve(unconfirmed, context);
    }
  }

  private static boolean isClockRestart(
      OpenTake take, Frame frame, @Nullable UnconfirmedFrames unconfirmed) {
    CameraStream stream = Objects.requireNonNull(take.stream(frame.camera()));
    return stream.isClockRestart(frame)
        || (unconfirmed != null
            && stream.isWellBehind(frame.timestampUs())
            && unconfirmed.isFollowedBy(frame, RESTART_STEP_US));
  }

  /** Accepts or rejects frames whose clock jump can no longer be confirmed. */
  private void resolve(UnconfirmedFrames unconfirmed, SessionContext context) {
    long jumpUs = context.settings().jumpUs();
    while (!unconfirmed.isEmpty()) {
      List<ReceivedFrame> group = unconfirmed.largestGroup(jumpUs);
      unconfirmed.remove(group);
      Frame first = group.get(0).frame();
      OpenTake take = takes.takeFor(first, jumpUs);
      if (take != null) {
        group.forEach(each -> takes.add(take, each, context));
      } else if (takes.isOutlier(first)) {
        String cause =
            "timestamp_us is more than %s s (takes.jump_s) from the frames around it"
                .formatted(context.settings().jumpS());
        group.forEach(each -> context.reject(each.rejected(cause)));
      } else {
        takes.start(group, context);
      }
    }
    unconfirmedByCamera.remove(unconfirmed);
  }

  public void endAll(EndReason reason, SessionContext context) {
    List.copyOf(unconfirmedByCamera).forEach(unconfirmed -> resolve(unconfirmed, context));
    takes.end(take -> true, reason, context);
  }

  /** Handles the timeouts that have run out. */
  public void tick(SessionContext context) {
    long nowMs = context.nowMs();
    for (UnconfirmedFrames unconfirmed : List.copyOf(unconfirmedByCamera)) {
      if (dueMs(unconfirmed, context) <= nowMs) {
        resolve(unconfirmed, context);
      }
    }
    takes.all().forEach(take -> take.tick(context));
    takes.end(take -> take.endDueMs(context) <= nowMs, EndReason.SILENCE, context);
  }

  /** When {@link #tick} next has work, or the session {@link #isOver}. */
  public long dueMs(SessionContext context) {
    long due =
        takes.all().isEmpty() && unconfirmedByCamera.isEmpty() ? expiryMs(context) : Long.MAX_VALUE;
    for (OpenTake take : takes.all()) {
      due = Math.min(due, take.dueMs(context));
    }
    for (UnconfirmedFrames unconfirmed : unconfirmedByCamera) {
      due = Math.min(due, dueMs(unconfirmed, context));
    }
    return due;
  }

  /**
   * A camera's first frames start a take soon. An outlier waits for the frames that confirm or
   * refute it.
   */
  private long dueMs(UnconfirmedFrames unconfirmed, SessionContext context) {
    Frame first = unconfirmed.largestGroup(context.settings().jumpUs()).get(0).frame();
    if (!takes.isOutlier(first)) {
      return unconfirmed.sinceMs + context.settings().reorderMs();
    }
    long dueMs = unconfirmed.sinceMs + context.settings().silenceMs();
    for (OpenTake take : takes.all()) {
      if (take.continuedStream(first) != null && !take.isLingering()) {
        dueMs = Math.min(dueMs, take.endDueMs(context));
      }
    }
    return dueMs;
  }

  private long expiryMs(SessionContext context) {
    return lastFrameMs
        + (imuCalibration.isWorthKeeping()
            ? Math.round(context.settings().calibrationS() * 1000)
            : 0);
  }

  /** Whether nothing is left to remember. */
  public boolean isOver(SessionContext context) {
    return takes.all().isEmpty()
        && unconfirmedByCamera.isEmpty()
        && expiryMs(context) <= context.nowMs();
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
  public void sweep(SessionContext context) {
    takes.end(OpenTake::sweep, EndReason.END, context);
  }

  /** Counts every wait afresh, after a restore. */
  public void restartClock(long nowMs) {
    lastFrameMs = nowMs;
    takes.all().forEach(take -> take.restartClock(nowMs));
    unconfirmedByCamera.forEach(unconfirmed -> unconfirmed.sinceMs = nowMs);
  }

  private @Nullable UnconfirmedFrames unconfirmedOf(String camera) {
    for (UnconfirmedFrames unconfirmed : unconfirmedByCamera) {
      if (unconfirmed.camera.equals(camera)) {
        return unconfirmed;
      }
    }
    return null;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.version("a performer's state", 1);
    lastFrameMs = io.longInteger(lastFrameMs);
    takes.transfer(io);
    io.list(unconfirmedByCamera, () -> new UnconfirmedFrames("", 0));
    imuCalibration.transfer(io);
  }
}
