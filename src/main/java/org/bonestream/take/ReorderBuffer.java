package org.bonestream.take;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.bonestream.capture.Frame;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.take.SessionContext.Timing;

/**
 * An adaptive jitter buffer that puts one camera's frames in order for the live solve. A frame that
 * comes one usual step after the last goes on at once. The first frames, and those behind a gap,
 * wait for a bounded time.
 */
final class ReorderBuffer implements Stateful {
  static final int MAX_WAITING = 32;
  private static final int HISTORY_FRAMES = 16;
  private static final long ISOLATED_GAP_US = 250_000;

  /** Every two waits in a row that time out halve the next timeout, up to this many times. */
  private static final int MAX_HALVINGS = 4;

  private record BufferedFrame(Frame frame, long sinceMs) {
    static final Codec<BufferedFrame> CODEC =
        new Codec<>() {
          @Override
          public void write(BufferedFrame waiting, StateIo io) throws IOException {
            FrameCodec.CODEC.write(waiting.frame, io);
            io.longInteger(waiting.sinceMs);
          }

          @Override
          public BufferedFrame read(StateIo io) throws IOException {
            return new BufferedFrame(FrameCodec.CODEC.read(io), io.longInteger(0));
          }
        };

    long us() {
      return frame.timestampUs();
    }
  }

  private final List<BufferedFrame> waiting = new ArrayList<>();
  private final long[] releasedUs = new long[HISTORY_FRAMES];
  private long released;
  private int timedOutWaits;
  private boolean disordered;

  /** The frame interval of the camera's earlier takes, if those came in order; otherwise 0. */
  private long knownStepUs;

  void assumeStep(long stepUs) {
    knownStepUs = stepUs;
  }

  boolean hasBegun() {
    return released > 0;
  }

  /** Ends the wait at the start. Call {@link #release} next. */
  void begin(Consumer<Frame> out) {
    if (released == 0 && !waiting.isEmpty()) {
      releaseFirst(out);
    }
  }

  /**
   * The median frame interval, once in every {@link #MAX_WAITING} frames that came in order;
   * otherwise 0.
   */
  long orderlyStepUs() {
    return !disordered && released > 0 && released % MAX_WAITING == 0 ? stepUs() : 0;
  }

  boolean isDisordered() {
    return disordered;
  }

  /** Takes a frame in. Call {@link #release} next. */
  Timing add(Frame frame, long nowMs) {
    long us = frame.timestampUs();
    if (released > 0 && us <= recentUs(0)) {
      for (int age = 0; age < Math.min(released, HISTORY_FRAMES); age++) {
        if (recentUs(age) == us) {
          return Timing.DUPLICATE;
        }
      }
      timedOutWaits = 0;
      disordered = true;
      return Timing.LATE;
    }
    int at = waiting.size();
    while (at > 0 && waiting.get(at - 1).us() >= us) {
      at--;
    }
    if (at < waiting.size()) {
      if (waiting.get(at).us() == us) {
        return Timing.DUPLICATE;
      }
      timedOutWaits = 0;
      disordered = true;
    }
    waiting.add(at, new BufferedFrame(frame, nowMs));
    return Timing.IN_TIME;
  }

  /** Passes on the frames that need wait no longer. */
  void release(long nowMs, int timeoutMs, Consumer<Frame> out) {
    while (!waiting.isEmpty()) {
      if (!isNextInSequence()) {
        if (waiting.size() <= MAX_WAITING && dueMs(timeoutMs) > nowMs) {
          return;
        }
        if (released >= HISTORY_FRAMES) {
          timedOutWaits = Math.min(timedOutWaits + 1, 2 * MAX_HALVINGS);
        }
      }
      releaseFirst(out);
    }
  }

  void flush(Consumer<Frame> out) {
    while (!waiting.isEmpty()) {
      releaseFirst(out);
    }
  }

  /** When {@link #release} will next have something, if no frame comes. */
  long dueMs(int timeoutMs) {
    long due = Long.MAX_VALUE;
    for (int at = 0; at < waiting.size(); at++) {
      long frameDue = waiting.get(at).sinceMs + (timeoutMs >> (timedOutWaits / 2));
      if (frameDue < due && !isIsolated(at)) {
        due = frameDue;
      }
    }
    return due;
  }

  void restartClock(long nowMs) {
    waiting.replaceAll(each -> new BufferedFrame(each.frame, nowMs));
  }

  /** A single frame far ahead may have a wrong time. Passing it on would make the rest late. */
  private boolean isIsolated(int at) {
    long stepUs = stepUs();
    if (stepUs == 0 || (at == 0 && released == 0)) {
      return false;
    }
    long farUs = Math.max(ISOLATED_GAP_US, 4 * stepUs);
    long us = waiting.get(at).us();
    long beforeUs = at == 0 ? recentUs(0) : waiting.get(at - 1).us();
    return us - beforeUs > farUs
        && (at + 1 == waiting.size() || waiting.get(at + 1).us() - us > farUs);
  }

  private boolean isNextInSequence() {
    if (released == 0) {
      return knownStepUs > 0;
    }
    return 2 * (waiting.get(0).us() - recentUs(0)) <= 3 * stepUs();
  }

  /** The median step of the last frames, and at the start of those that wait; 0 if unknown. */
  private long stepUs() {
    long[] steps = new long[HISTORY_FRAMES];
    int count = 0;
    for (int age = 1; age < Math.min(released, HISTORY_FRAMES); age++) {
      steps[count++] = recentUs(age - 1) - recentUs(age);
    }
    for (int at = 1; at < waiting.size() && count < HISTORY_FRAMES - 1; at++) {
      steps[count++] = waiting.get(at).us() - waiting.get(at - 1).us();
    }
    Arrays.sort(steps, 0, count);
    return count == 0 ? knownStepUs : steps[(count - 1) / 2];
  }

  private long recentUs(int age) {
    return releasedUs[(int) ((released - 1 - age) % HISTORY_FRAMES)];
  }

  private void releaseFirst(Consumer<Frame> out) {
    BufferedFrame first = waiting.remove(0);
    releasedUs[(int) (released++ % HISTORY_FRAMES)] = first.us();
    out.accept(first.frame);
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.values(waiting, BufferedFrame.CODEC);
    for (int i = 0; i < HISTORY_FRAMES; i++) {
      releasedUs[i] = io.longInteger(releasedUs[i]);
    }
    released = io.longInteger(released);
    timedOutWaits = io.integer(timedOutWaits);
    disordered = io.flag(disordered);
    knownStepUs = io.longInteger(knownStepUs);
  }
}
