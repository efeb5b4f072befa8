package org.bonestream.take;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.bonestream.capture.Frame;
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

  /** For the next take that gets a frame. */
  private final List<String> warnings = new ArrayList<>();

  private int opened;

  List<OpenTake> all() {
    return open;
  }

  void warn(String warning) {
    if (warnings.size() < MAX_WARNINGS && !warnings.contains(warning)) {
      warnings.add(warning);
    }
  }

  /** Those that are sending now. */
  Set<String> cameras() {
    Set<String> cameras = new HashSet<>();
    for (OpenTake take : open) {
      take.tracks().stream()
          .filter(track -> track.left == null)
          .forEach(track -> cameras.add(track.camera));
    }
    return cameras;
  }

  /** The take that the frame goes on with: the camera's current one, or else one that it left. */
  @Nullable OpenTake fitting(Frame frame, long jumpUs) {
    OpenTake found = null;
    long us = frame.timestampUs();
    for (OpenTake take : open) {
      CameraStream track = take.continued(frame);
      if (track != null
          && track.left == null
          && (track.isNear(us, jumpUs) || take.isAt(us, jumpUs))) {
        return take;
      }
      if (track != null && track.isNear(us, jumpUs) && !track.isWellBehind(us)) {
        found = take;
      }
    }
    return found;
  }

  /** Whether only its time keeps the frame out of the camera's current take. */
  boolean isOutlier(Frame frame) {
    return open.stream()
        .map(take -> take.continued(frame))
        .anyMatch(track -> track != null && track.left == null);
  }

  /** Adds a frame to a take that its camera is in, which becomes that camera's current one. */
  void add(OpenTake take, ReceivedFrame arrival, SessionContext around) {
    CameraStream track = take.track(arrival.frame().camera());
    if (track != null && track.left != null) {
      leaveCurrent(arrival.frame(), around, false);
      track.left = null;
    }
    warnings.forEach(take::warn);
    warnings.clear();
    take.add(arrival, around);
  }

  /** Moves a camera on, to the take that other cameras have begun or to a new one. */
  void start(List<ReceivedFrame> frames, SessionContext around) {
    Frame first = frames.get(0).frame();
    OpenTake take =
        open.stream()
            .filter(each -> each.admits(first, around.settings().jumpUs()))
            .findFirst()
            .orElse(null);
    if (take != null && take.tracks().size() >= around.settings().maxCameras()) {
      frames.forEach(each -> around.reject(each.rejected(tooManyCameras(around))));
      return;
    }
    leaveCurrent(first, around, true);
    if (take == null) {
      take = new OpenTake(opened++, frames.get(0));
      open.add(take);
    }
    for (ReceivedFrame arrival : frames) {
      add(take, arrival, around);
    }
    List<OpenTake> lingering = open.stream().filter(OpenTake::isLingering).toList();
    if (lingering.size() > MAX_LINGERING) {
      end(lingering.get(0)::equals, EndReason.END, around);
    }
  }

  static String tooManyCameras(SessionContext around) {
    return "the performer already has "
        + around.settings().maxCameras()
        + " cameras, the limit of takes.max_cameras";
  }

  private void leaveCurrent(Frame frame, SessionContext around, boolean drain) {
    for (OpenTake take : open) {
      CameraStream track = take.track(frame.camera());
      if (track != null && track.left == null) {
        take.leave(
            track, take.continued(frame) == null ? EndReason.NEW_TAKE : EndReason.CLOCK_JUMP);
        if (drain) {
          take.drain(track, around);
        }
      }
    }
  }

  void endCamera(String camera, SessionContext around) {
    for (OpenTake take : open) {
      CameraStream track = take.track(camera);
      if (track != null && track.left == null) {
        take.leave(track, EndReason.END);
        take.drain(track, around);
      } else if (track != null) {
        track.left = EndReason.END;
      }
    }
  }

  void end(Predicate<OpenTake> isOver, EndReason reason, SessionContext around) {
    for (OpenTake take : List.copyOf(open)) {
      if (isOver.test(take)) {
        take.flush(around);
        open.remove(take);
        around.ended(take, take.ending(reason));
      }
    }
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    opened = io.integer(opened);
    io.values(warnings, Texts.CODEC);
    io.list(open, OpenTake::new);
  }
}
