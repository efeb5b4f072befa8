package org.bonestream.take;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.bonestream.capture.Frame;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.jspecify.annotations.Nullable;

/**
 * A performer's open takes. There can be several, because cameras do not move on to the next take
 * at the same moment, and a take lingers after its last camera has left.
 */
final class OpenTakes implements Stateful {
  private static final int MAX_LINGERING = 8;
  private static final int MAX_WARNINGS = 16;

  /** So many late frames with no room for them are more than jitter. */
  private static final int CROWDED_FRAMES = 6;

  private final List<OpenTake> open = new ArrayList<>();

  /** Warnings for the next take that gets a frame. */
  private final List<String> warnings = new ArrayList<>();

  private int nextNumber;

  List<OpenTake> all() {
    return open;
  }

  void warnNext(String warning) {
    if (warnings.size() < MAX_WARNINGS && !warnings.contains(warning)) {
      warnings.add(warning);
    }
  }

  /** The cameras that are sending now. */
  private Set<String> cameras() {
    Set<String> cameras = new HashSet<>();
    for (OpenTake take : open) {
      take.streams().stream()
          .filter(stream -> stream.leaveReason == null)
          .forEach(stream -> cameras.add(stream.camera));
    }
    return cameras;
  }

  /** The take that the camera is sending to. */
  @Nullable OpenTake currentTake(String camera) {
    for (OpenTake take : open) {
      CameraStream stream = take.stream(camera);
      if (stream != null && stream.leaveReason == null) {
        return take;
      }
    }
    return null;
  }

  /** The camera's current stream, if the frame would go on with it were its time right. */
  @Nullable CameraStream currentStream(Frame frame) {
    OpenTake take = currentTake(frame.camera());
    return take == null ? null : take.continuedStream(frame);
  }

  /** The take that the frame goes on with: the camera's current one, or else one that it left. */
  @Nullable OpenTake takeFor(Frame frame, long jumpUs) {
    long us = frame.timestampUs();
    OpenTake current = currentTake(frame.camera());
    CameraStream stream = current == null ? null : current.continuedStream(frame);
    if (current != null
        && stream != null
        && (stream.isNear(us, jumpUs) || current.isAt(us, jumpUs))) {
      return stream.endsAround(us) ? current : acrossRestart(current, frame);
    }
    OpenTake found = null;
    for (OpenTake take : open) {
      CameraStream left = take.continuedStream(frame);
      if (left != null && left.isNear(us, jumpUs) && !left.isWellBehind(us)) {
        found = take;
      }
    }
    return found;
  }

  /**
   * Around a restart, frames of the old clock and the new can overtake each other. Each goes to the
   * take whose end it is close to.
   */
  private OpenTake acrossRestart(OpenTake current, Frame frame) {
    for (OpenTake other : open) {
      CameraStream left = other.continuedStream(frame);
      if (left != null
          && left.leaveReason == EndReason.CLOCK_JUMP
          && left.endsAround(frame.timestampUs())
          && !left.mayBeRestart(frame, false)
          && (other.number() > current.number() ? left : current.streamOf(frame)).isYoung()) {
        return other;
      }
    }
    return current;
  }

  /** Adds a frame to a take that its camera is in, which becomes that camera's current one. */
  void add(OpenTake take, ReceivedFrame received, long logMs, SessionContext context) {
    CameraStream stream = take.stream(received.frame().camera());
    if (stream != null && stream.leaveReason != null) {
      leaveCurrent(received.frame(), context, false);
      stream.leaveReason = null;
    }
    warnings.forEach(take::warn);
    warnings.clear();
    take.add(received, logMs, context);
  }

  /** Adds frames that might have been a new clock's, and were not. */
  void addLate(OpenTake take, List<ReceivedFrame> frames, long logMs, SessionContext context) {
    CameraStream stream = take.streamOf(frames.get(0).frame());
    if (frames.stream().filter(each -> stream.hasNoRoomFor(each.frame())).count()
        >= CROWDED_FRAMES) {
      take.warn(
          "frames came late and fell between frames that left no room for them; two senders may be using the same performer and camera names");
    }
    frames.forEach(each -> take.add(each, logMs, context));
  }

  /** Moves a camera on, to the take that other cameras have begun or to a new one. */
  void start(List<ReceivedFrame> frames, long logMs, SessionContext context) {
    Frame first = frames.get(0).frame();
    OpenTake take =
        open.stream()
            .filter(each -> each.admits(first, context.settings().jumpUs()))
            .findFirst()
            .orElse(null);
    Set<String> cameras = cameras();
    int maxCameras = context.settings().maxCameras();
    if ((take != null && take.streams().size() >= maxCameras)
        || (!cameras.contains(first.camera()) && cameras.size() >= maxCameras)) {
      frames.forEach(each -> context.reject(each.rejected(tooManyCameras(context))));
      return;
    }
    rejectWildOpening(first, context);
    leaveCurrent(first, context, true);
    if (take == null) {
      take = new OpenTake(nextNumber++, frames.get(0), logMs);
      open.add(take);
    }
    for (ReceivedFrame received : frames) {
      add(take, received, logMs, context);
    }
    List<OpenTake> lingering = open.stream().filter(OpenTake::isLingering).toList();
    if (lingering.size() > MAX_LINGERING) {
      end(lingering.get(0)::equals, EndReason.END, context);
    }
  }

  /** If the clock jumps after only one or two frames, those had wild timestamps. */
  private void rejectWildOpening(Frame next, SessionContext context) {
    OpenTake current = currentTake(next.camera());
    CameraStream stream = currentStream(next);
    if (current != null && stream != null && !stream.opening.isConfirmed()) {
      String wrongUnit = stream.opening.wrongUnit();
      current.reject(stream, wrongUnit.isEmpty() ? wildTimestamp(context) : wrongUnit, context);
      if (current.streams().isEmpty()) {
        open.remove(current);
      }
    }
  }

  static String wildTimestamp(SessionContext context) {
    return "timestamp_us is more than %s s (takes.jump_s) from the frames around it"
        .formatted(context.settings().jumpS());
  }

  private static String tooManyCameras(SessionContext context) {
    return "the performer already has "
        + context.settings().maxCameras()
        + " cameras, the limit of takes.max_cameras";
  }

  private void leaveCurrent(Frame frame, SessionContext context, boolean drain) {
    for (OpenTake take : open) {
      CameraStream stream = take.stream(frame.camera());
      if (stream != null && stream.leaveReason == null) {
        take.leave(
            stream,
            take.continuedStream(frame) == null ? EndReason.NEW_TAKE : EndReason.CLOCK_JUMP);
        if (drain) {
          take.drain(stream, context);
        }
      }
    }
  }

  void endCamera(String camera, SessionContext context) {
    for (OpenTake take : open) {
      CameraStream stream = take.stream(camera);
      if (stream != null && stream.leaveReason == null) {
        take.leave(stream, EndReason.END);
        take.drain(stream, context);
      } else if (stream != null) {
        stream.leaveReason = EndReason.END;
      }
    }
  }

  void end(Predicate<OpenTake> isOver, EndReason reason, SessionContext context) {
    for (OpenTake take : List.copyOf(open)) {
      if (isOver.test(take)) {
        EndReason endReason = take.endReason(reason);
        open.remove(take);
        if (take.close(context)) {
          context.ended(take, endReason);
        }
      }
    }
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    nextNumber = io.integer(nextNumber);
    io.values(warnings, Codec.TEXT);
    io.list(open, OpenTake::new);
  }
}
