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

  private final List<OpenTake> open = new ArrayList<>();

  /** Warnings for the next take that gets a frame. */
  private final List<String> warnings = new ArrayList<>();

  private int nextNumber;

  List<OpenTake> all() {
    return open;
  }

  void warn(String warning) {
    if (warnings.size() < MAX_WARNINGS && !warnings.contains(warning)) {
      warnings.add(warning);
    }
  }

  /** The cameras that are sending now. */
  Set<String> cameras() {
    Set<String> cameras = new HashSet<>();
    for (OpenTake take : open) {
      take.streams().stream()
          .filter(stream -> stream.leaveReason == null)
          .forEach(stream -> cameras.add(stream.camera));
    }
    return cameras;
  }

  /** The take that the frame goes on with: the camera's current one, or else one that it left. */
  @Nullable OpenTake takeFor(Frame frame, long jumpUs) {
    OpenTake found = null;
    long us = frame.timestampUs();
    for (OpenTake take : open) {
      CameraStream stream = take.continuedStream(frame);
      if (stream != null
          && stream.leaveReason == null
          && (stream.isNear(us, jumpUs) || take.isAt(us, jumpUs))) {
        return take;
      }
      if (stream != null && stream.isNear(us, jumpUs) && !stream.isWellBehind(us)) {
        found = take;
      }
    }
    return found;
  }

  /** Whether only its time keeps the frame out of the camera's current take. */
  boolean isOutlier(Frame frame) {
    return open.stream()
        .map(take -> take.continuedStream(frame))
        .anyMatch(stream -> stream != null && stream.leaveReason == null);
  }

  /** Adds a frame to a take that its camera is in, which becomes that camera's current one. */
  void add(OpenTake take, ReceivedFrame received, SessionContext context) {
    CameraStream stream = take.stream(received.frame().camera());
    if (stream != null && stream.leaveReason != null) {
      leaveCurrent(received.frame(), context, false);
      stream.leaveReason = null;
    }
    warnings.forEach(take::warn);
    warnings.clear();
    take.add(received, context);
  }

  /** Moves a camera on, to the take that other cameras have begun or to a new one. */
  void start(List<ReceivedFrame> frames, SessionContext context) {
    Frame first = frames.get(0).frame();
    OpenTake take =
        open.stream()
            .filter(each -> each.admits(first, context.settings().jumpUs()))
            .findFirst()
            .orElse(null);
    if (take != null && take.streams().size() >= context.settings().maxCameras()) {
      frames.forEach(each -> context.reject(each.rejected(tooManyCameras(context))));
      return;
    }
    leaveCurrent(first, context, true);
    if (take == null) {
      take = new OpenTake(nextNumber++, frames.get(0));
      open.add(take);
    }
    for (ReceivedFrame received : frames) {
      add(take, received, context);
    }
    List<OpenTake> lingering = open.stream().filter(OpenTake::isLingering).toList();
    if (lingering.size() > MAX_LINGERING) {
      end(lingering.get(0)::equals, EndReason.END, context);
    }
  }

  static String tooManyCameras(SessionContext context) {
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
        take.flush(context);
        open.remove(take);
        context.ended(take, take.endReason(reason));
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
