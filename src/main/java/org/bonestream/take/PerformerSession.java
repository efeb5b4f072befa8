package org.bonestream.take;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.LongStream;
import org.bonestream.capture.Frame;
import org.bonestream.capture.TimestampUnits;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.jspecify.annotations.Nullable;

/**
 * All that the job knows of one performer. It decides which take each frame belongs to.
 *
 * <p>Those decisions depend only on the messages, their order and the {@link LogClock}. The job's
 * own clock decides only when a timeout is noticed, and how long live poses wait.
 */
public final class PerformerSession implements Stateful {
  private static final int VERSION = 2;

  private final LogClock clock = new LogClock();
  private final List<UnconfirmedFrames> unconfirmedByCamera = new ArrayList<>();
  private OpenTakes takes = new OpenTakes();
  private ImuCalibrationState imuCalibration = new ImuCalibrationState();

  /**
   * Takes a message in.
   *
   * @param warning for the take that gets the frame; null for none
   */
  public void accept(
      ReceivedFrame received,
      LogPosition position,
      @Nullable String warning,
      SessionContext context)
      throws IOException {
    long expiryMs = expiryMs(context);
    long logMs = clock.advance(position, context);
    expire(logMs, context);
    if (isIdle() && expiryMs <= logMs && !position.equals(LogPosition.NONE)) {
      // The operator may or may not have dropped this session by now, and that must make no
      // difference.
      takes = new OpenTakes();
      imuCalibration = new ImuCalibrationState();
    }
    Frame frame = received.frame();
    if (frame.isEnd() && frame.camera().isEmpty()) {
      endAll(EndReason.END, context);
    } else if (frame.isEnd()) {
      resolve(unconfirmedOf(frame.camera()), logMs, context);
      takes.endCamera(frame.camera(), context);
    } else {
      if (warning != null) {
        takes.warnNext(warning);
      }
      ReceivedFrame usable =
          frame.data() instanceof Frame.Inertial
              ? imuCalibration.calibrate(received, takes::warnNext, context)
              : received;
      if (usable != null) {
        assignToTake(usable, logMs, context);
      }
    }
  }

  private void assignToTake(ReceivedFrame received, long logMs, SessionContext context) {
    Frame frame = received.frame();
    UnconfirmedFrames unconfirmed = unconfirmedOf(frame.camera());
    OpenTake take = takes.takeFor(frame, context.settings().jumpUs());
    if (take == null && takes.currentStream(frame) == null) {
      resolve(unconfirmed, logMs, context);
      takes.start(List.of(received), logMs, context);
    } else if (take != null
        && !take.streamOf(frame)
            .mayBeRestart(frame, unconfirmed != null && unconfirmed.isFollowedBy(frame))) {
      takes.add(take, received, logMs, context);
      if (unconfirmed != null && unconfirmed.refute()) {
        resolve(unconfirmed, logMs, context);
      }
    } else {
      if (unconfirmed == null) {
        unconfirmed = new UnconfirmedFrames(frame.camera(), logMs);
        unconfirmedByCamera.add(unconfirmed);
      }
      unconfirmed.add(received);
      review(unconfirmed, logMs, context);
    }
  }

  /** Starts a take if the waiting frames now show a new clock. */
  private void review(UnconfirmedFrames unconfirmed, long logMs, SessionContext context) {
    List<ReceivedFrame> group = unconfirmed.largestGroup(context.settings().jumpUs());
    if (isNewClock(group, unconfirmed.inARow(), unconfirmed.isDecisive(), context)) {
      unconfirmed.remove(group);
      unconfirmedByCamera.removeIf(UnconfirmedFrames::isEmpty);
      takes.start(group, logMs, context);
    } else if (unconfirmed.isOverfull(group)) {
      resolve(unconfirmed, logMs, context);
    }
  }

  /**
   * With {@code decisive}, frames that lie well before the take are no longer expected to lead up
   * to it.
   */
  private boolean isNewClock(
      List<ReceivedFrame> group, int inARow, boolean decisive, SessionContext context) {
    List<Frame> frames = group.stream().map(ReceivedFrame::frame).toList();
    OpenTake take = takes.takeFor(frames.get(0), context.settings().jumpUs());
    if (take == null) {
      return UnconfirmedFrames.confirmsJump(group);
    }
    CameraStream stream = take.streamOf(frames.get(0));
    return stream.isOverlappedBy(frames, inARow)
        || (decisive && 2 * inARow > frames.size() && stream.isDetachedFrom(frames));
  }

  /** Accepts or rejects frames whose clock jump can no longer be confirmed. */
  private void resolve(
      @Nullable UnconfirmedFrames unconfirmed, long logMs, SessionContext context) {
    if (unconfirmed == null) {
      return;
    }
    long jumpUs = context.settings().jumpUs();
    long[] timestamps = unconfirmed.timestamps();
    while (!unconfirmed.isEmpty()) {
      List<ReceivedFrame> group = unconfirmed.largestGroup(jumpUs);
      boolean newClock = isNewClock(group, unconfirmed.inARow(), true, context);
      unconfirmed.remove(group);
      Frame first = group.get(0).frame();
      OpenTake take = takes.takeFor(first, jumpUs);
      CameraStream current = takes.currentStream(first);
      if (newClock || (take == null && current == null)) {
        takes.start(group, logMs, context);
      } else if (take != null) {
        takes.addLate(take, group, logMs, context);
      } else {
        String cause = outlierCause(timestamps, Objects.requireNonNull(current).opening, context);
        group.forEach(each -> context.reject(each.rejected(cause)));
      }
    }
    unconfirmedByCamera.remove(unconfirmed);
  }

  /** In nanoseconds every frame looks like an outlier, and the first of them has opened a take. */
  private static String outlierCause(
      long[] timestamps, OpeningFrames opening, SessionContext context) {
    String wrongUnit =
        opening.wrongUnit().isEmpty()
            ? TimestampUnits.tooSparse(
                LongStream.concat(Arrays.stream(opening.timestamps()), Arrays.stream(timestamps))
                    .toArray())
            : opening.wrongUnit();
    if (wrongUnit == null) {
      return OpenTakes.wildTimestamp(context);
    }
    opening.setWrongUnit(wrongUnit);
    return wrongUnit;
  }

  public void endAll(EndReason reason, SessionContext context) {
    List.copyOf(unconfirmedByCamera)
        .forEach(unconfirmed -> resolve(unconfirmed, clock.lastMessageMs(), context));
    takes.end(take -> true, reason, context);
  }

  /** Puts a warning on the open takes, if their frames may have come from this partition. */
  public void warnOfGap(String partition, String warning) {
    String own = clock.position().partition();
    if (own.isEmpty() || own.equals(partition)) {
      takes.all().forEach(take -> take.warn(warning));
    }
  }

  /** Handles the timeouts that have run out on the job's clock. */
  public void tick(SessionContext context) {
    takes.all().forEach(take -> take.tick(context));
    expire(clock.now(context), context);
  }

  /**
   * Handles timeouts one at a time and in their order, so that it does not matter when they are
   * noticed.
   */
  private void expire(long logMs, SessionContext context) {
    for (long next = nextTimeoutMs(context); next <= logMs; next = nextTimeoutMs(context)) {
      long dueMs = next;
      for (UnconfirmedFrames unconfirmed : List.copyOf(unconfirmedByCamera)) {
        if (timeoutMs(unconfirmed, context) <= dueMs) {
          resolve(unconfirmed, dueMs, context);
        }
      }
      takes.end(take -> take.endDueMs(context) <= dueMs, EndReason.SILENCE, context);
    }
  }

  private long nextTimeoutMs(SessionContext context) {
    long due = Long.MAX_VALUE;
    for (OpenTake take : takes.all()) {
      due = Math.min(due, take.endDueMs(context));
    }
    for (UnconfirmedFrames unconfirmed : unconfirmedByCamera) {
      due = Math.min(due, timeoutMs(unconfirmed, context));
    }
    return due;
  }

  /** Frames wait no longer than the take that their camera is in. */
  private long timeoutMs(UnconfirmedFrames unconfirmed, SessionContext context) {
    OpenTake current = takes.currentTake(unconfirmed.camera);
    return current == null
        ? unconfirmed.sinceMs + context.settings().reorderMs()
        : Math.min(unconfirmed.sinceMs + context.settings().silenceMs(), current.endDueMs(context));
  }

  /** When {@link #tick} next has work, or the session {@link #isOver}, on the job's clock. */
  public long dueMs(SessionContext context) {
    long due = clock.toJobMs(isIdle() ? expiryMs(context) : nextTimeoutMs(context));
    for (OpenTake take : takes.all()) {
      due = Math.min(due, take.liveDueMs(context));
    }
    return due;
  }

  private boolean isIdle() {
    return takes.all().isEmpty() && unconfirmedByCamera.isEmpty();
  }

  private long expiryMs(SessionContext context) {
    return clock.lastMessageMs()
        + (imuCalibration.isWorthKeeping()
            ? Math.round(context.settings().calibrationS() * 1000)
            : 0);
  }

  /** Whether nothing is left to remember. */
  public boolean isOver(SessionContext context) {
    return isIdle() && expiryMs(context) <= clock.now(context);
  }

  /** Where the earlier frames of the open takes are. */
  public List<StagedChunks> staged() {
    return takes.all().stream().map(OpenTake::staged).toList();
  }

  /**
   * Ends the takes that other performers' messages show to be over. A job that works off a long
   * backlog is never caught up, and would otherwise hold them all. Without append times, it ends
   * the takes that have lingered since the call before.
   *
   * @param latest the last message that the task has had from each partition
   */
  public void sweep(Map<String, LogPosition> latest, SessionContext context) {
    LogPosition progress = latest.getOrDefault(clock.position().partition(), LogPosition.NONE);
    if (progress.sharesClockWith(clock.position())) {
      expire(clock.at(progress), context);
    } else if (!clock.position().hasAppendTime()) {
      takes.end(OpenTake::sweep, EndReason.END, context);
    }
  }

  /** Counts every wait afresh, after a restore. */
  public void restartClock(long nowMs) {
    clock.restart(nowMs);
    takes.all().forEach(take -> take.restartClock(nowMs));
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
    io.versioned("a performer's state", VERSION, this::transferFields);
  }

  private void transferFields(StateIo io) throws IOException {
    clock.transfer(io);
    takes.transfer(io);
    io.list(unconfirmedByCamera, () -> new UnconfirmedFrames("", 0));
    imuCalibration.transfer(io);
  }
}
