package org.bonestream.take;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.bonestream.capture.Frame;
import org.bonestream.common.state.StateIo;
import org.bonestream.export.Exporter;
import org.bonestream.message.Reject;
import org.bonestream.settings.Settings;
import org.bonestream.settings.TakeSettings;
import org.bonestream.solve.SolveConfig;

/** One session with a clock that the test moves, and a record of all that comes out. */
final class FakeSessionContext implements SessionContext {
  private static final ObjectMapper JSON = new ObjectMapper();

  record Take(
      String name,
      EndReason reason,
      List<Frame> frames,
      List<Timing> timings,
      List<String> warnings) {}

  final List<JsonNode> poses = new ArrayList<>();
  final List<Reject> rejects = new ArrayList<>();
  final List<Take> takes = new ArrayList<>();
  PerformerSession session = new PerformerSession();

  private final Map<Integer, Take> open = new HashMap<>();
  private final CameraOrderHints orderHints = new CameraOrderHints();
  private final Settings settings;
  private final SolveConfig solveConfig;
  private final Exporter exporter;
  private long nowMs;
  private long unnoticedMs;
  private int leaderEpoch;
  private boolean live = true;

  FakeSessionContext() {
    this(Settings.DEFAULTS);
  }

  FakeSessionContext(Settings settings) {
    this.settings = settings;
    solveConfig = settings.solveConfig();
    exporter = Exporter.create(settings.export());
  }

  FakeSessionContext send(Frame... frames) throws IOException {
    return send(List.of(frames));
  }

  FakeSessionContext send(List<Frame> frames) throws IOException {
    for (Frame frame : frames) {
      session.accept(
          ReceivedFrame.of(frame, "test"),
          new LogPosition("landmarks/0", leaderEpoch, nowMs + unnoticedMs),
          null,
          this);
    }
    return this;
  }

  /** At 30 a second. */
  FakeSessionContext sendPaced(List<Frame> frames) throws IOException {
    for (Frame frame : frames) {
      send(frame).pass(33);
    }
    return this;
  }

  FakeSessionContext end() throws IOException {
    return send(Frame.end("p", ""));
  }

  /** Ticks only when the session asks for it, as the operator does. */
  FakeSessionContext pass(long milliseconds) {
    long until = nowMs + milliseconds;
    while (!session.isOver(this) && session.dueMs(this) <= until && nowMs < until) {
      nowMs = Math.max(nowMs + 1, session.dueMs(this));
      session.tick(this);
    }
    nowMs = until;
    return this;
  }

  /** Time passes in the log, while the job lags or reads it again. */
  FakeSessionContext passUnnoticed(long milliseconds) {
    unnoticedMs += milliseconds;
    return this;
  }

  FakeSessionContext restartBroker() {
    leaderEpoch++;
    return this;
  }

  /** Spares the solve, for tests of many schedules. */
  FakeSessionContext withoutPoses() {
    live = false;
    return this;
  }

  void restore() throws IOException {
    session = StateIo.restore(new PerformerSession(), StateIo.save(session));
  }

  List<Long> poseTimes() {
    return poses.stream().map(pose -> pose.get("timestamp_us").asLong()).toList();
  }

  List<Integer> takeSizes() {
    return takes.stream().map(take -> take.frames.size()).toList();
  }

  @Override
  public TakeSettings settings() {
    return settings.takes();
  }

  @Override
  public SolveConfig solveConfig() {
    return solveConfig;
  }

  @Override
  public Exporter exporter() {
    return exporter;
  }

  @Override
  public CameraOrderHints orderHints() {
    return orderHints;
  }

  @Override
  public boolean isLive() {
    return live;
  }

  @Override
  public long nowMs() {
    return nowMs;
  }

  @Override
  public long clockLagMs() {
    return 0;
  }

  @Override
  public void pose(String performer, byte[] message) {
    try {
      poses.add(JSON.readTree(message));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void countSolveTime(long nanoseconds) {}

  @Override
  public void reject(Reject reject) {
    rejects.add(reject);
  }

  @Override
  public void store(OpenTake take, byte[] frame, Timing timing) {
    Take kept =
        open.computeIfAbsent(
            take.number(),
            unused -> new Take("", EndReason.END, new ArrayList<>(), new ArrayList<>(), List.of()));
    kept.frames.add(FrameCodec.decode(frame, 0));
    kept.timings.add(timing);
  }

  @Override
  public void ended(OpenTake take, EndReason reason) {
    Take kept = open.remove(take.number());
    takes.add(new Take(take.name(), reason, kept.frames, kept.timings, take.warnings()));
  }
}
