package org.bonestream.take;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.bonestream.capture.Frame;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.solve.SourceKind;

/**
 * One camera's frames that do not go on from its take. They wait until later frames show whether
 * its clock has jumped or started again, or whether they were only late or had wild timestamps.
 */
final class UnconfirmedFrames implements Stateful {
  private static final int CONFIRMING_FRAMES = 3;

  /** Of frames that agree with no others. */
  private static final int MAX_SCATTERED_FRAMES = 8;

  /** After so many, frames that lie before the take are judged. */
  private static final int DECISIVE_FRAMES = 64;

  /** Frames that lead up to the take's first get this long to run into it. */
  private static final int MAX_FRAMES = 96;

  /** So many frames that did fit show that the camera's clock has not jumped. */
  private static final int REFUTING_FRAMES = 8;

  private final List<ReceivedFrame> frames = new ArrayList<>();
  String camera;

  /** On the {@link LogClock}. */
  long sinceMs;

  private int refutingFrames;
  private int inARow;

  UnconfirmedFrames(String camera, long logMs) {
    this.camera = camera;
    sinceMs = logMs;
  }

  void add(ReceivedFrame received) {
    refutingFrames = 0;
    // Copies of one message confirm nothing.
    inARow +=
        frames.stream().anyMatch(each -> Arrays.equals(each.encoded(), received.encoded())) ? 0 : 1;
    frames.add(received);
  }

  boolean isEmpty() {
    return frames.isEmpty();
  }

  /** How many different frames came last, with none in between that fitted a take. */
  int inARow() {
    return inARow;
  }

  boolean isDecisive() {
    return frames.size() >= DECISIVE_FRAMES;
  }

  boolean isOverfull(List<ReceivedFrame> largestGroup) {
    return frames.size() >= MAX_FRAMES
        || frames.size() - largestGroup.size() >= MAX_SCATTERED_FRAMES;
  }

  /**
   * Counts a frame of this camera that fitted a take, and returns whether enough have to refute a
   * clock jump.
   */
  boolean refute() {
    inARow = 0;
    return ++refutingFrames >= REFUTING_FRAMES;
  }

  /** Whether the camera's last frame came here, and this one follows it closely. */
  boolean isFollowedBy(Frame frame) {
    return refutingFrames == 0
        && !frames.isEmpty()
        && agree(frames.get(frames.size() - 1).frame(), frame, CameraStream.WELL_BEHIND_US);
  }

  long[] timestamps() {
    return frames.stream().mapToLong(each -> each.frame().timestampUs()).toArray();
  }

  /** The most frames that agree with one of them, in the order of arrival. */
  List<ReceivedFrame> largestGroup(long jumpUs) {
    List<ReceivedFrame> largest = List.of();
    for (int i = 0; i < frames.size() && largest.size() < frames.size(); i++) {
      Frame one = frames.get(i).frame();
      List<ReceivedFrame> group =
          frames.stream().filter(other -> agree(one, other.frame(), jumpUs)).toList();
      if (group.size() > largest.size()) {
        largest = group;
      }
    }
    return largest;
  }

  /** Whether enough frames agree on a time that is far from the take's. */
  static boolean confirmsJump(List<ReceivedFrame> group) {
    return group.stream().mapToLong(each -> each.frame().timestampUs()).distinct().count()
        >= CONFIRMING_FRAMES;
  }

  void remove(List<ReceivedFrame> group) {
    frames.removeAll(group);
    inARow = Math.min(inARow, frames.size());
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
    if (io.since(2)) {
      inARow = io.integer(inARow);
    }
  }
}
