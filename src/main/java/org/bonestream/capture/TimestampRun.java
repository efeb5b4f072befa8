package org.bonestream.capture;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One camera's frames since its clock started, and whether their timestamps can be microseconds.
 * Only the start of a run is judged, as the job does, so a later burst is never taken for a wrong
 * unit.
 */
final class TimestampRun {
  /** A clock that goes back by more has started again. */
  private static final long MAX_DISORDER_US = 1_000_000;

  /** Fewer frames show neither that the unit is right, nor that it is wrong. */
  static final int MIN_FRAMES = 3;

  private record Stamp(long us, int contentHash) {}

  /** Whether frames of this run have gone on to the job. */
  boolean passedOn;

  private final String take;
  private final long jumpUs;

  /** The latest different frames, until the unit has proved right. */
  private final Deque<Stamp> window = new ArrayDeque<>();

  private boolean decided;
  private @Nullable String cause;
  private long lastUs;

  TimestampRun(String take, long jumpUs) {
    this.take = take;
    this.jumpUs = jumpUs;
  }

  boolean isDecided() {
    return decided;
  }

  /** Why the run's frames are rejected; null if they are not, or not yet. */
  @Nullable String cause() {
    return cause;
  }

  /** Adds a frame, or returns false if it starts another run. */
  boolean add(Frame frame) {
    long us = frame.timestampUs();
    long stepUs = us - lastUs;
    lastUs = us;
    if (!frame.take().isEmpty() && !frame.take().equals(take)) {
      return false;
    }
    if (decided && cause == null) {
      return stepUs >= -MAX_DISORDER_US && stepUs <= jumpUs;
    }
    // A sender that has corrected the unit may start over at a time that is close to the wrong
    // ones.
    if (decided && stepUs < 0 && window.stream().allMatch(stamp -> us <= stamp.us)) {
      return false;
    }
    Stamp stamp = new Stamp(us, contentHash(frame.data()));
    if (window.contains(stamp)) {
      return true;
    }
    if (window.size() == TimestampUnits.CONCLUSIVE_FRAMES) {
      window.removeFirst();
    }
    window.addLast(stamp);
    if (decided) {
      return wrongUnit() != null;
    }
    if (window.size() == TimestampUnits.CONCLUSIVE_FRAMES
        || (window.size() >= MIN_FRAMES && !isScattered() && wrongUnit() == null)) {
      decide();
    }
    return true;
  }

  /** Judges the frames so far, as no more will come. */
  void decide() {
    if (!decided && window.size() >= MIN_FRAMES) {
      cause = wrongUnit();
    }
    decided = true;
  }

  /** What is odd about the timestamps so far, even if it is no reason to reject them; or null. */
  @Nullable String suspicion() {
    long[] times = times();
    String tooDense = times.length == 0 ? null : TimestampUnits.tooDense(times);
    return tooDense != null ? tooDense : TimestampUnits.tooSparse(times);
  }

  /** The job takes nanoseconds for a slow camera, with a warning, unless every step is a jump. */
  private @Nullable String wrongUnit() {
    return isScattered() || TimestampUnits.tooSparse(times()) == null ? suspicion() : null;
  }

  private boolean isScattered() {
    long[] times = times();
    return IntStream.range(1, times.length).allMatch(i -> times[i] - times[i - 1] > jumpUs);
  }

  private long[] times() {
    return window.stream().mapToLong(Stamp::us).sorted().toArray();
  }

  private static int contentHash(Frame.Data data) {
    if (data instanceof Frame.Landmarks body) {
      return 31 * Arrays.hashCode(body.world()) + Arrays.hashCode(body.image());
    }
    if (data instanceof Frame.Inertial sensors) {
      return 31 * Arrays.hashCode(sensors.orientations())
          + Arrays.hashCode(sensors.accelerations());
    }
    return data instanceof Frame.Joints body ? Arrays.hashCode(body.joints()) : 0;
  }
}
