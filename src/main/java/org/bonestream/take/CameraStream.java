package org.bonestream.take;

import java.io.IOException;
import java.util.List;
import org.bonestream.capture.Frame;
import org.bonestream.capture.TimestampUnits;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.take.FrameHistory.TimestampMatch;
import org.jspecify.annotations.Nullable;

/**
 * The frames that one camera sends to one take, and the rules that tell a restart of its clock from
 * frames that are only late or sent twice. The rules are our own: a late frame fills a gap and a
 * copy repeats a frame, while the frames of a new clock fall where the take is already full.
 */
final class CameraStream implements Stateful {
  /** A frame this far behind cannot be explained by reordering on the network. */
  static final long WELL_BEHIND_US = 1_000_000;

  /** So many frames in a row, with timestamps that other frames have, show a restart. */
  private static final int CONFLICTS_OF_A_RESTART = 3;

  /**
   * So many frames in a row that fall between frames show a restart. Fewer happen with jitter and
   * shuffling.
   */
  private static final int CROWDED_FRAMES_OF_A_RESTART = 8;

  /**
   * A stream with fewer frames than this may still be followed by stragglers of the take before.
   */
  private static final int YOUNG_FRAMES = 32;

  final ReorderBuffer reorder = new ReorderBuffer();
  final OpeningFrames opening = new OpeningFrames();
  String camera;

  /** Null while the camera sends to this take. */
  @Nullable EndReason leaveReason;

  private final FrameHistory history = new FrameHistory();
  private long earliestUs = Long.MAX_VALUE;
  private long latestUs = Long.MIN_VALUE;
  private long lastArrivedUs;

  CameraStream(String camera) {
    this.camera = camera;
  }

  /** Notes a frame, and returns how it compares with an earlier one of its timestamp. */
  TimestampMatch record(Frame frame, long jumpUs) {
    lastArrivedUs = frame.timestampUs();
    earliestUs = Math.min(earliestUs, lastArrivedUs);
    latestUs = Math.max(latestUs, lastArrivedUs);
    return history.add(frame, jumpUs);
  }

  long earliestUs() {
    return earliestUs;
  }

  long latestUs() {
    return latestUs;
  }

  boolean isNear(long us, long jumpUs) {
    return Math.abs(us - latestUs) <= jumpUs || Math.abs(us - lastArrivedUs) <= jumpUs;
  }

  boolean isWellBehind(long us) {
    return latestUs - us > WELL_BEHIND_US;
  }

  /** Whether the time is close to that of the latest frame. */
  boolean endsAround(long us) {
    return Math.abs(latestUs - us) <= WELL_BEHIND_US;
  }

  /**
   * A warning if the latest frames are too close together, although the first were not; otherwise
   * null.
   */
  @Nullable String unitWarning() {
    return isYoung() || !opening.isConfirmed()
        ? null
        : TimestampUnits.tooDense((double) history.stepUs());
  }

  boolean isYoung() {
    return history.countAfter(Long.MIN_VALUE) < YOUNG_FRAMES;
  }

  /**
   * Whether the frame should wait for those that follow, because it may be from a clock that has
   * started again.
   *
   * @param afterSuspect whether the camera's last frame is waiting for that reason
   */
  boolean mayBeRestart(Frame frame, boolean afterSuspect) {
    long us = frame.timestampUs();
    if (us > latestUs) {
      return false;
    }
    // Frames are counted, since a single stray one far ahead puts all others well behind it.
    boolean farBack =
        history.countAfter(us) >= CROWDED_FRAMES_OF_A_RESTART - 1
            || (history.startsAfter(us) && isWellBehind(us));
    return switch (history.match(frame)) {
      case COPY -> false;
      case BLANK -> afterSuspect || farBack;
      case CONFLICT -> afterSuspect || history.countAfter(us) >= CONFLICTS_OF_A_RESTART - 1;
      case NONE ->
          afterSuspect
              || (farBack
                  && (isWellBehind(us) || us < earliestUs || history.isFull(us, history.stepUs())));
    };
  }

  /**
   * Whether suspect frames overlap this stream as only another clock's can.
   *
   * @param inARow how many of them came last, with no frame of this stream in between
   */
  boolean isOverlappedBy(List<Frame> suspects, int inARow) {
    long stepUs = history.stepUs();
    if (history.countAfter(Long.MIN_VALUE) < 2 * CROWDED_FRAMES_OF_A_RESTART) {
      // So few frames may be a shuffled sample, and the suspects the ones between them.
      stepUs = Math.min(stepUs, FrameHistory.stepUs(timesUs(suspects)));
    }
    int conflicts = 0;
    int crowded = 0;
    int fitting = 0;
    for (Frame frame : suspects) {
      long us = frame.timestampUs();
      TimestampMatch match = history.match(frame);
      if (match == TimestampMatch.CONFLICT) {
        conflicts++;
      } else if (match == TimestampMatch.NONE && us > earliestUs) {
        // Beyond the history a gap cannot be seen, and so late a frame is unlikely.
        if (history.startsAfter(us) ? isWellBehind(us) : history.isFull(us, stepUs)) {
          crowded++;
        } else {
          fitting++;
        }
      }
    }
    boolean farBack = suspects.stream().allMatch(frame -> isWellBehind(frame.timestampUs()));
    int needed = farBack ? CROWDED_FRAMES_OF_A_RESTART - 2 : CROWDED_FRAMES_OF_A_RESTART;
    return (inARow >= CONFLICTS_OF_A_RESTART && conflicts >= CONFLICTS_OF_A_RESTART)
        || (inARow >= needed
            && conflicts + crowded + fitting >= needed
            && 2 * (conflicts + crowded) >= 3 * fitting);
  }

  /** Whether suspect frames all lie before this stream's first, and do not lead up to it. */
  boolean isDetachedFrom(List<Frame> suspects) {
    long[] times = timesUs(suspects);
    long stepUs = Math.max(history.stepUs(), FrameHistory.stepUs(times));
    return times.length >= CONFLICTS_OF_A_RESTART
        && earliestUs - times[times.length - 1] > CROWDED_FRAMES_OF_A_RESTART * stepUs;
  }

  /** Whether the frame falls between two frames that leave no room for it. */
  boolean hasNoRoomFor(Frame frame) {
    return history.isFull(frame.timestampUs(), history.stepUs());
  }

  private static long[] timesUs(List<Frame> frames) {
    return frames.stream().mapToLong(Frame::timestampUs).sorted().distinct().toArray();
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    camera = io.text(camera);
    String reason = io.text(leaveReason == null ? "" : leaveReason.name());
    leaveReason = reason.isEmpty() ? null : EndReason.valueOf(reason);
    latestUs = io.longInteger(latestUs);
    lastArrivedUs = io.longInteger(lastArrivedUs);
    if (io.since(2)) {
      earliestUs = io.longInteger(earliestUs);
      history.transfer(io);
      opening.transfer(io);
    } else {
      migrateFromVersion1(io);
    }
    reorder.transfer(io);
  }

  /**
   * It kept the timestamps and hashes of only the first few frames, and stored every frame at once.
   */
  private void migrateFromVersion1(StateIo io) throws IOException {
    for (int frames = io.integer(0); frames > 0; frames--) {
      earliestUs = Math.min(earliestUs, io.longInteger(0));
      io.longInteger(0);
    }
    opening.confirm();
  }
}
