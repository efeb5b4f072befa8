package org.bonestream.take;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.bonestream.capture.Frame;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.solve.SourceKind;
import org.bonestream.take.SessionContext.Timing;
import org.jspecify.annotations.Nullable;

/** A take that frames can still join. */
public final class OpenTake implements Stateful {
  /** After its last camera has left, a take waits this long for one that has not yet begun. */
  private static final long LINGER_MS = 5000;

  /** With no named camera, it waits only for frames that were overtaken. */
  private static final long SHORT_LINGER_MS = 1000;

  private static final int MAX_WARNINGS = 16;

  private final List<CameraStream> streams = new ArrayList<>();
  private final LivePoses live = new LivePoses();
  private final List<String> warnings = new ArrayList<>();
  private final StagedChunks staged;
  private int number;
  private String name = "";
  private SourceKind kind = SourceKind.LANDMARKS;
  private EndReason lastLeaveReason = EndReason.END;
  private long earliestUs = Long.MAX_VALUE;
  private long latestUs = Long.MIN_VALUE;
  private long lastFrameMs;
  private boolean swept;

  OpenTake() {
    staged = new StagedChunks("");
  }

  OpenTake(int number, ReceivedFrame first) {
    this.number = number;
    name = first.frame().take();
    kind = SourceKind.of(first.frame());
    staged =
        new StagedChunks(
            new Digest()
                .add(first.source())
                .add(first.frame().performer())
                .add(name)
                .add(first.frame())
                .add(number)
                .hex(16));
  }

  /** A number that tells it from the performer's other open takes. */
  public int number() {
    return number;
  }

  /** The name that its messages give, which may be empty. */
  public String name() {
    return name;
  }

  public String liveName() {
    return live.name();
  }

  public List<String> warnings() {
    return warnings;
  }

  public StagedChunks staged() {
    return staged;
  }

  void warn(String warning) {
    if (warnings.size() < MAX_WARNINGS && !warnings.contains(warning)) {
      warnings.add(warning);
    }
  }

  @Nullable CameraStream stream(String camera) {
    for (CameraStream stream : streams) {
      if (stream.camera.equals(camera)) {
        return stream;
      }
    }
    return null;
  }

  List<CameraStream> streams() {
    return streams;
  }

  /**
   * The stream that the frame would go on with, were its time right. A frame that names no take
   * goes on with the camera's current one.
   */
  @Nullable CameraStream continuedStream(Frame frame) {
    CameraStream stream = stream(frame.camera());
    if (stream == null || stream.leaveReason == EndReason.END || kind != SourceKind.of(frame)) {
      return null;
    }
    return name.equals(frame.take()) || (frame.take().isEmpty() && stream.leaveReason == null)
        ? stream
        : null;
  }

  /** Whether the time fits a camera that has been away while others went on. */
  boolean isAt(long us, long jumpUs) {
    return Math.abs(us - latestUs) <= jumpUs;
  }

  /** Whether a camera that is new to the take belongs in it. */
  boolean admits(Frame frame, long jumpUs) {
    long us = frame.timestampUs();
    boolean unnamed = name.isEmpty() || frame.take().isEmpty();
    boolean namedAlike = name.equals(frame.take()) || (unnamed && !isLingering());
    return stream(frame.camera()) == null
        && kind == SourceKind.of(frame)
        && namedAlike
        // Sensor sets and ARKit devices each give a whole body, and are not fused.
        && kind == SourceKind.LANDMARKS
        && us >= earliestUs - jumpUs
        && us <= latestUs + (isLingering() && unnamed ? 0 : jumpUs);
  }

  void add(ReceivedFrame received, SessionContext context) {
    Frame frame = received.frame();
    CameraStream stream = stream(frame.camera());
    if (stream == null) {
      stream = new CameraStream(frame.camera());
      stream.reorder.assumeStep(context.orderHints().stepUs(frame, context.settings().jumpUs()));
      streams.add(stream);
    }
    if (name.isEmpty()) {
      name = frame.take();
    }
    stream.record(frame);
    earliestUs = Math.min(earliestUs, frame.timestampUs());
    latestUs = Math.max(latestUs, frame.timestampUs());
    lastFrameMs = context.nowMs();
    swept = false;
    Timing timing = stream.reorder.add(frame, lastFrameMs);
    if (timing == Timing.IN_TIME && live.hasPassed(frame.timestampUs())) {
      timing = Timing.LATE;
    }
    release(context);
    long stepUs = stream.reorder.orderlyStepUs();
    if (stepUs > 0) {
      context.orderHints().noteOrderly(frame, stepUs, earliestUs);
    } else if (stream.reorder.isDisordered()) {
      context.orderHints().forget(frame);
    }
    context.store(this, received.encoded(), timing);
  }

  /** The cameras begin together, or the first to do so would make the others' frames late. */
  private void release(SessionContext context) {
    int timeoutMs = context.settings().reorderMs();
    List<Frame> ready = new ArrayList<>(2);
    boolean beginning = true;
    for (CameraStream stream : streams) {
      beginning &= !stream.reorder.hasBegun();
      stream.reorder.release(context.nowMs(), timeoutMs, ready::add);
    }
    if (beginning && !ready.isEmpty()) {
      for (CameraStream stream : streams) {
        stream.reorder.begin(ready::add);
        stream.reorder.release(context.nowMs(), timeoutMs, ready::add);
      }
    }
    solve(ready, context);
  }

  private void solve(List<Frame> ready, SessionContext context) {
    ready.sort(Comparator.comparingLong(Frame::timestampUs));
    ready.forEach(frame -> live.accept(frame, name, context));
  }

  void leave(CameraStream stream, EndReason reason) {
    stream.leaveReason = reason;
    lastLeaveReason = reason;
  }

  /** Solves what the camera still holds back, and waits for it no more. */
  void drain(CameraStream stream, SessionContext context) {
    List<Frame> ready = new ArrayList<>();
    boolean begun = stream.reorder.hasBegun();
    (begun ? List.of(stream) : streams).forEach(each -> each.reorder.flush(ready::add));
    solve(ready, context);
    live.cameraEnded(stream.camera, context);
    if (isLingering()) {
      flush(context);
    }
  }

  void flush(SessionContext context) {
    List<Frame> ready = new ArrayList<>();
    streams.forEach(stream -> stream.reorder.flush(ready::add));
    solve(ready, context);
    live.flush(context);
  }

  /** Whether all its cameras have left. */
  boolean isLingering() {
    for (CameraStream stream : streams) {
      if (stream.leaveReason == null) {
        return false;
      }
    }
    return true;
  }

  /** Why its last camera left, if all have, and otherwise the reason given. */
  EndReason endReason(EndReason otherwise) {
    return isLingering() ? lastLeaveReason : otherwise;
  }

  /** Passes on what has waited long enough. */
  void tick(SessionContext context) {
    release(context);
    if (context.nowMs() >= flushMs(context)) {
      live.flush(context);
    }
  }

  /** When {@link #tick} next has work, or the take is over. */
  long dueMs(SessionContext context) {
    long due = Math.min(endDueMs(context), flushMs(context));
    for (CameraStream stream : streams) {
      due = Math.min(due, stream.reorder.dueMs(context.settings().reorderMs()));
    }
    return due;
  }

  long endDueMs(SessionContext context) {
    long silenceMs = context.settings().silenceMs();
    if (!isLingering()) {
      return lastFrameMs + silenceMs;
    }
    return lastFrameMs
        + Math.min(silenceMs, streams.get(0).camera.isEmpty() ? SHORT_LINGER_MS : LINGER_MS);
  }

  private long flushMs(SessionContext context) {
    int waitMs = context.settings().reorderMs() + context.solveConfig().fusion().maxWaitMs();
    return live.isHolding() ? lastFrameMs + waitMs : Long.MAX_VALUE;
  }

  /** Whether it has lingered, with no frame, since the call before. */
  boolean sweep() {
    boolean over = swept && isLingering();
    swept = isLingering();
    return over;
  }

  void restartClock(long nowMs) {
    lastFrameMs = nowMs;
    swept = false;
    streams.forEach(stream -> stream.reorder.restartClock(nowMs));
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    number = io.integer(number);
    name = io.text(name);
    kind = SourceKind.valueOf(io.text(kind.name()));
    lastLeaveReason = EndReason.valueOf(io.text(lastLeaveReason.name()));
    earliestUs = io.longInteger(earliestUs);
    latestUs = io.longInteger(latestUs);
    lastFrameMs = io.longInteger(lastFrameMs);
    swept = io.flag(swept);
    io.list(streams, () -> new CameraStream(""));
    io.values(warnings, Codec.TEXT);
    staged.transfer(io);
    live.transfer(io);
  }
}
