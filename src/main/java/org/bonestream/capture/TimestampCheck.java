package org.bonestream.capture;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.bonestream.common.LruMap;
import org.jspecify.annotations.Nullable;

/**
 * Finds frames whose timestamps are in the wrong unit before the job does, so that their sender can
 * be told. It holds messages back until each camera's first frames are judged, and keeps their
 * order.
 *
 * <p>A camera's frames are rejected either all here or all by the job. If they were split, the job
 * might get too few to judge, and make a take of them.
 *
 * @param <T> what the caller keeps with each frame
 */
public final class TimestampCheck<T> {
  private static final int MAX_PERFORMERS = 4096;
  private static final int MAX_CAMERAS = 64;

  /** A camera that sends too few frames to be judged holds the others up for so many messages. */
  private static final int MAX_WAITING = 1024;

  /** Receives each message once, in one of the first three methods. */
  public interface Receiver<T> {
    void pass(T message);

    /** The message must not go to the job. */
    void reject(T message, String cause);

    /**
     * The message must follow its camera's earlier frames to the job, which will reject them all.
     */
    void passForRejection(T message, String cause);

    /** Receives a doubt about frames that were passed. */
    void warn(String warning);
  }

  private record HeldMessage<T>(T message, @Nullable TimestampRun run) {}

  private final Map<String, Map<String, TimestampRun>> runs = new LruMap<>(MAX_PERFORMERS);
  private final Deque<HeldMessage<T>> waiting = new ArrayDeque<>();
  private final long jumpUs;

  /** {@code jumpUs} is the longest step of a clock within a take. */
  public TimestampCheck(long jumpUs) {
    this.jumpUs = jumpUs;
  }

  public void add(Frame frame, T message, Receiver<T> out) {
    TimestampRun run = null;
    if (frame.isEnd()) {
      end(frame, out);
    } else if (!(frame.data() instanceof Frame.Inertial sensors) || sensors.calibrate().isEmpty()) {
      run = addToRun(frame, out);
    }
    waiting.addLast(new HeldMessage<>(message, run));
    while (!waiting.isEmpty()) {
      TimestampRun first = waiting.getFirst().run;
      if (first != null && !first.isDecided() && waiting.size() <= MAX_WAITING) {
        break;
      }
      release(waiting.removeFirst(), out);
    }
  }

  /** Passes on what is held back, where more frames may follow. Several odd ones draw a warning. */
  public void flush(Receiver<T> out) {
    Map<TimestampRun, Integer> counts = new HashMap<>();
    while (!waiting.isEmpty()) {
      TimestampRun run = waiting.getFirst().run;
      if (run != null
          && !run.isDecided()
          && counts.merge(run, 1, Integer::sum) == TimestampRun.MIN_FRAMES) {
        warnOfSuspicion(run, out);
      }
      release(waiting.removeFirst(), out);
    }
  }

  /** Judges what is held back, where no more frames follow. */
  public void finish(Receiver<T> out) {
    runs.values().forEach(cameras -> cameras.values().forEach(run -> close(run, out)));
    runs.clear();
    flush(out);
  }

  private TimestampRun addToRun(Frame frame, Receiver<T> out) {
    Map<String, TimestampRun> cameras =
        runs.computeIfAbsent(frame.performer(), unused -> new LruMap<>(MAX_CAMERAS));
    TimestampRun run = cameras.get(frame.camera());
    boolean wasOpen = run != null && !run.isDecided();
    if (run != null && run.add(frame)) {
      if (wasOpen && run.isDecided() && run.cause() == null) {
        warnOfSuspicion(run, out);
      }
      return run;
    }
    TimestampRun next = new TimestampRun(frame.take(), jumpUs);
    if (run != null) {
      close(run, out);
      // The job may still hold the last frames of a run that it is rejecting.
      next.passedOn = run.passedOn && run.cause() != null;
    }
    next.add(frame);
    cameras.put(frame.camera(), next);
    return next;
  }

  private void end(Frame end, Receiver<T> out) {
    Map<String, TimestampRun> cameras = runs.getOrDefault(end.performer(), Map.of());
    for (String camera : List.copyOf(cameras.keySet())) {
      if (end.camera().isEmpty() || end.camera().equals(camera)) {
        close(Objects.requireNonNull(cameras.remove(camera)), out);
      }
    }
  }

  private void close(TimestampRun run, Receiver<T> out) {
    if (!run.isDecided()) {
      run.decide();
      if (run.cause() == null || run.passedOn) {
        warnOfSuspicion(run, out);
      }
    }
  }

  private void warnOfSuspicion(TimestampRun run, Receiver<T> out) {
    String suspicion = run.suspicion();
    if (suspicion != null) {
      out.warn(suspicion);
    }
  }

  private void release(HeldMessage<T> held, Receiver<T> out) {
    TimestampRun run = held.run;
    String cause = run == null ? null : run.cause();
    if (run == null) {
      out.pass(held.message);
    } else if (cause == null) {
      run.passedOn = true;
      out.pass(held.message);
    } else if (run.passedOn) {
      out.passForRejection(held.message, cause);
    } else {
      out.reject(held.message, cause);
    }
  }
}
