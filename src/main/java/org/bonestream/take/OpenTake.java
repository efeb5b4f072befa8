package org.bonestream.take;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.bonestream.capture.Frame;
import org.bonestream.capture.TimestampUnits;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.solve.SourceKind;
import org.bonestream.take.FrameHistory.TimestampMatch;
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
  private final EarliestFrame earliest = new EarliestFrame();
  private final List<String> warnings = new ArrayList<>();
  private final StagedChunks staged;
  private int number;
  private String name = "";
  private SourceKind kind = SourceKind.LANDMARKS;
  private EndReason lastLeaveReason = EndReason.END;

  /** On the {@link LogClock}. */
  private long lastFrameMs;

  /** On the job's clock, for the live solve. */
  private long lastFrameJobMs;

  private boolean swept;

  OpenTake() {
    staged = new StagedChunks("");
  }

  OpenTake(int number, ReceivedFrame first, long logMs) {
    lastFrameMs = logMs;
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

  /** The name that its files will have, unless another take has it. */
  public String expectedName() {
    if (!name.isEmpty()) {
      return name;
    }
    return earliest.takeName().isEmpty() ? liveName() : earliest.takeName();
  }

  public List<String> warnings() {
    return warnings;
  }

  public StagedChunks staged() {
    return staged;
  }

  /** The earliest timestamp of any camera. */
  public long earliestUs() {
    long earliest = Long.MAX_VALUE;
    for (CameraStream stream : streams) {
      earliest = Math.min(earliest, stream.earliestUs());
    }
    return earliest;
  }

  public long latestUs() {
    long latest = Long.MIN_VALUE;
    for (CameraStream stream : streams) {
      latest = Math.max(latest, stream.latestUs());
    }
    return latest;
  }

  /** The stream of a camera that is known to be in the take. */
  CameraStream streamOf(Frame frame) {
    return Objects.requireNonNull(stream(frame.camera()));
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
    return Math.abs(us - latestUs()) <= jumpUs;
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
        && us >= earliestUs() - jumpUs
        && us <= latestUs() + (isLingering() && unnamed ? 0 : jumpUs);
  }

  void add(ReceivedFrame received, long logMs, SessionContext context) {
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
    TimestampMatch match = stream.record(frame, context.settings().jumpUs());
    if (match == TimestampMatch.CONFLICT) {
      warn(
          "frames had the timestamp_us of an earlier frame of their camera but other content, and were left out as duplicates");
    }
    lastFrameMs = logMs;
    lastFrameJobMs = context.nowMs();
    swept = false;
    if (stream.opening.isConfirmed()) {
      store(received, context, solveLive(frame, context));
    } else if (stream.opening.add(received, each -> solveLive(each, context), context)) {
      storeOpening(stream, context);
    }
  }

  private void store(ReceivedFrame received, SessionContext context, Timing timing) {
    earliest.offer(received.frame());
    context.store(this, received.encoded(), timing);
  }

  private void storeOpening(CameraStream stream, SessionContext context) {
    String tooSparse = TimestampUnits.tooSparse(stream.opening.timestamps());
    if (tooSparse != null) {
      warn(tooSparse);
    }
    stream.opening.store((received, timing) -> store(received, context, timing));
  }

  /** Takes out a camera none of whose frames have been stored. */
  void reject(CameraStream stream, String cause, SessionContext context) {
    stream.opening.rejectAll(cause, context);
    streams.remove(stream);
    if (!streams.isEmpty()) {
      live.cameraEnded(stream.camera, context);
      warn("frames of camera '" + stream.camera + "' were rejected: " + cause);
    }
  }

  /** Stores and solves what is still held back. Returns false if no frame is left. */
  boolean close(SessionContext context) {
    for (CameraStream stream : List.copyOf(streams)) {
      if (!stream.opening.wrongUnit().isEmpty()) {
        reject(stream, stream.opening.wrongUnit(), context);
      } else if (!stream.opening.isConfirmed()) {
        storeOpening(stream, context);
      }
      Optional.ofNullable(stream.unitWarning()).ifPresent(this::warn);
    }
    flush(context);
    return !streams.isEmpty();
  }

  private Timing solveLive(Frame frame, SessionContext context) {
    ReorderBuffer reorder = streamOf(frame).reorder;
    Timing timing = reorder.add(frame, context.nowMs());
    if (timing == Timing.IN_TIME && live.hasPassed(frame.timestampUs())) {
      timing = Timing.LATE;
    }
    release(context);
    long stepUs = reorder.orderlyStepUs();
    if (stepUs > 0) {
      context.orderHints().noteOrderly(frame, stepUs, earliestUs());
    } else if (reorder.isDisordered()) {
      context.orderHints().forget(frame);
    }
    return timing;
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

  private void flush(SessionContext context) {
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

  /** When {@link #tick} next has work, on the job's clock. */
  long liveDueMs(SessionContext context) {
    long due = flushMs(context);
    for (CameraStream stream : streams) {
      due = Math.min(due, stream.reorder.dueMs(context.settings().reorderMs()));
    }
    return due;
  }

  /** When the take times out, on the {@link LogClock}. */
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
    return live.isHolding() ? lastFrameJobMs + waitMs : Long.MAX_VALUE;
  }

  /** Whether it has lingered, with no frame, since the call before. */
  boolean sweep() {
    boolean over = swept && isLingering();
    swept = isLingering();
    return over;
  }

  void restartClock(long nowMs) {
    lastFrameJobMs = nowMs;
    swept = false;
    streams.forEach(stream -> stream.reorder.restartClock(nowMs));
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    number = io.integer(number);
    name = io.text(name);
    kind = SourceKind.valueOf(io.text(kind.name()));
    lastLeaveReason = EndReason.valueOf(io.text(lastLeaveReason.name()));
    if (io.since(2)) {
      lastFrameJobMs = io.longInteger(lastFrameJobMs);
    } else {
      // Version 1 also kept the span of the timestamps, which the streams know.
      io.longInteger(0);
      io.longInteger(0);
    }
    lastFrameMs = io.longInteger(lastFrameMs);
    swept = io.flag(swept);
    io.list(streams, () -> new CameraStream(""));
    io.values(warnings, Codec.TEXT);
    earliest.transfer(io);
    staged.transfer(io);
    live.transfer(io);
  }
}
