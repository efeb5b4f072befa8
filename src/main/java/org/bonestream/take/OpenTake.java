package org.bonestream.take;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.bonestream.capture.Frame;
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

  private final List<CameraStream> tracks = new ArrayList<>();
  private final LivePoses live = new LivePoses();
  private final List<String> warnings = new ArrayList<>();
  private final StagedChunks staged;
  private int number;
  private String name = "";
  private SourceKind kind = SourceKind.LANDMARKS;
  private EndReason lastLeft = EndReason.END;
  private long earliestUs = Long.MAX_VALUE;
  private long latestUs = Long.MIN_VALUE;
  private long heardMs;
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

  /** Tells it from the performer's other open takes. */
  public int number() {
    return number;
  }

  /** As its messages give it; may be empty. */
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

  @Nullable CameraStream track(String camera) {
    for (CameraStream track : tracks) {
      if (track.camera.equals(camera)) {
        return track;
      }
    }
    return null;
  }

  List<CameraStream> tracks() {
    return tracks;
  }

  /**
   * The track that the frame would go on with, were its time right. A frame that names no take goes
   * on with the camera's current one.
   */
  @Nullable CameraStream continued(Frame frame) {
    CameraStream track = track(frame.camera());
    if (track == null || track.left == EndReason.END || kind != SourceKind.of(frame)) {
      return null;
    }
    return name.equals(frame.take()) || (frame.take().isEmpty() && track.left == null)
        ? track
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
    return track(frame.camera()) == null
        && kind == SourceKind.of(frame)
        && namedAlike
        // Sensor sets and ARKit devices each give a whole body, and are not fused.
        && kind == SourceKind.LANDMARKS
        && us >= earliestUs - jumpUs
        && us <= latestUs + (isLingering() && unnamed ? 0 : jumpUs);
  }

  void add(ReceivedFrame arrival, SessionContext around) {
    Frame frame = arrival.frame();
    CameraStream track = track(frame.camera());
    if (track == null) {
      track = new CameraStream(frame.camera());
      track.reorder.trust(around.habits().stepUs(frame, around.settings().jumpUs()));
      tracks.add(track);
    }
    if (name.isEmpty()) {
      name = frame.take();
    }
    track.note(frame);
    earliestUs = Math.min(earliestUs, frame.timestampUs());
    latestUs = Math.max(latestUs, frame.timestampUs());
    heardMs = around.nowMs();
    swept = false;
    Timing timing = track.reorder.add(frame, heardMs);
    if (timing == Timing.IN_TIME && live.hasPassed(frame.timestampUs())) {
      timing = Timing.LATE;
    }
    release(around);
    long stepUs = track.reorder.orderlyStepUs();
    if (stepUs > 0) {
      around.habits().noteOrderly(frame, stepUs, earliestUs);
    } else if (track.reorder.isDisordered()) {
      around.habits().forget(frame);
    }
    around.keep(this, arrival.encoded(), timing);
  }

  /** The cameras begin together, or the first to do so would make the others' frames late. */
  private void release(SessionContext around) {
    int patienceMs = around.settings().reorderMs();
    List<Frame> ready = new ArrayList<>(2);
    boolean beginning = true;
    for (CameraStream track : tracks) {
      beginning &= !track.reorder.hasBegun();
      track.reorder.release(around.nowMs(), patienceMs, ready::add);
    }
    if (beginning && !ready.isEmpty()) {
      for (CameraStream track : tracks) {
        track.reorder.begin(ready::add);
        track.reorder.release(around.nowMs(), patienceMs, ready::add);
      }
    }
    solve(ready, around);
  }

  private void solve(List<Frame> ready, SessionContext around) {
    ready.sort(Comparator.comparingLong(Frame::timestampUs));
    ready.forEach(frame -> live.accept(frame, name, around));
  }

  void leave(CameraStream track, EndReason reason) {
    track.left = reason;
    lastLeft = reason;
  }

  /** Solves what the camera still holds back, and waits for it no more. */
  void drain(CameraStream track, SessionContext around) {
    List<Frame> ready = new ArrayList<>();
    boolean begun = track.reorder.hasBegun();
    (begun ? List.of(track) : tracks).forEach(each -> each.reorder.flush(ready::add));
    solve(ready, around);
    live.cameraEnded(track.camera, around);
    if (isLingering()) {
      flush(around);
    }
  }

  void flush(SessionContext around) {
    List<Frame> ready = new ArrayList<>();
    tracks.forEach(track -> track.reorder.flush(ready::add));
    solve(ready, around);
    live.flush(around);
  }

  /** Whether all its cameras have left. */
  boolean isLingering() {
    for (CameraStream track : tracks) {
      if (track.left == null) {
        return false;
      }
    }
    return true;
  }

  /** What to record for a take that is ended from outside, for the reason given. */
  EndReason ending(EndReason otherwise) {
    return isLingering() ? lastLeft : otherwise;
  }

  /** Passes on what has waited long enough. */
  void tick(SessionContext around) {
    release(around);
    if (around.nowMs() >= flushMs(around)) {
      live.flush(around);
    }
  }

  /** When {@link #tick} next has work, or the take is over. */
  long dueMs(SessionContext around) {
    long due = Math.min(overMs(around), flushMs(around));
    for (CameraStream track : tracks) {
      due = Math.min(due, track.reorder.dueMs(around.settings().reorderMs()));
    }
    return due;
  }

  long overMs(SessionContext around) {
    long silenceMs = around.settings().silenceMs();
    if (!isLingering()) {
      return heardMs + silenceMs;
    }
    return heardMs
        + Math.min(silenceMs, tracks.get(0).camera.isEmpty() ? SHORT_LINGER_MS : LINGER_MS);
  }

  private long flushMs(SessionContext around) {
    int waitMs = around.settings().reorderMs() + around.solving().fusion().maxWaitMs();
    return live.isHolding() ? heardMs + waitMs : Long.MAX_VALUE;
  }

  /** Whether it has lingered, with no frame, since the call before. */
  boolean sweep() {
    boolean over = swept && isLingering();
    swept = isLingering();
    return over;
  }

  void restartClock(long nowMs) {
    heardMs = nowMs;
    swept = false;
    tracks.forEach(track -> track.reorder.restartClock(nowMs));
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    number = io.integer(number);
    name = io.text(name);
    kind = SourceKind.valueOf(io.text(kind.name()));
    lastLeft = EndReason.valueOf(io.text(lastLeft.name()));
    earliestUs = io.longInteger(earliestUs);
    latestUs = io.longInteger(latestUs);
    heardMs = io.longInteger(heardMs);
    swept = io.flag(swept);
    io.list(tracks, () -> new CameraStream(""));
    io.values(warnings, Texts.CODEC);
    staged.transfer(io);
    live.transfer(io);
  }
}
