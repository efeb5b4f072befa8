package org.bonestream.take;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.bonestream.capture.Frame;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.solve.SourceKind;

/**
 * One camera's frames that fit no open take. A few that agree with each other start a take; one
 * that stays alone had a wild timestamp.
 */
final class UnconfirmedFrames implements Stateful {
  private static final int CONFIRMING_FRAMES = 3;
  private static final int MAX_FRAMES = 8;

  /** So many frames that did fit show that the camera's clock has not jumped. */
  private static final int REFUTING_FRAMES = 8;

  private final List<ReceivedFrame> frames = new ArrayList<>();
  String camera;
  long sinceMs;
  private int refutingFrames;

  UnconfirmedFrames(String camera, long nowMs) {
    this.camera = camera;
    sinceMs = nowMs;
  }

  void add(ReceivedFrame received) {
    frames.add(received);
    refutingFrames = 0;
  }

  boolean isEmpty() {
    return frames.isEmpty();
  }

  boolean isOverfull() {
    return frames.size() > MAX_FRAMES;
  }

  /**
   * Counts a frame of this camera that fitted a take, and returns whether enough have to refute a
   * clock jump.
   */
  boolean refute() {
    return ++refutingFrames >= REFUTING_FRAMES;
  }

  /** Whether the camera's last frame came here, and this one follows it closely. */
  boolean isFollowedBy(Frame frame, long withinUs) {
    return refutingFrames == 0
        && !frames.isEmpty()
        && agree(frames.get(frames.size() - 1).frame(), frame, withinUs);
  }

  /** The most frames that agree with one of them, in the order of arrival. */
  List<ReceivedFrame> largestGroup(long jumpUs) {
    List<ReceivedFrame> largest = List.of();
    for (ReceivedFrame one : frames) {
      List<ReceivedFrame> group =
          frames.stream().filter(other -> agree(one.frame(), other.frame(), jumpUs)).toList();
      if (group.size() > largest.size()) {
        largest = group;
      }
    }
    return largest;
  }

  /** Copies of one message confirm nothing. */
  static boolean confirms(List<ReceivedFrame> group) {
    return group.stream().mapToLong(each -> each.frame().timestampUs()).distinct().count()
        >= CONFIRMING_FRAMES;
  }

  void remove(List<ReceivedFrame> group) {
    frames.removeAll(group);
  }

  private static boolean agree(Frame one, Frame other, long withinUs) {
    return Math.abs(one.timestampUs() - other.timestampUs()) <= withinUs
        && SourceKind.of(one) == SourceKind.of(other)
        && (one.take().equals(other.take()) || other.take().isEmpty());
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    camera = io.text(camera);
    sinceMs = io.longInteger(sinceMs);
    refutingFrames = io.integer(refutingFrames);
    io.values(frames, ReceivedFrame.CODEC);
  }
}
