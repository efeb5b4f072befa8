package org.bonestream.job.take;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.bonestream.capture.Frame;
import org.bonestream.common.StateIo;
import org.bonestream.export.Exporter;
import org.bonestream.message.Reject;
import org.bonestream.settings.Settings;
import org.bonestream.settings.TakeSettings;
import org.bonestream.solve.Solving;

/** One session with a clock that the test moves, and a record of all that comes out. */
final class Studio implements Surroundings {
  private static final ObjectMapper JSON = new ObjectMapper();

  record Take(String name, Ending reason, List<Frame> frames, List<Timing> timings) {}

  final List<JsonNode> poses = new ArrayList<>();
  final List<Reject> rejects = new ArrayList<>();
  final List<Take> takes = new ArrayList<>();
  Session session = new Session();

  private final Map<Integer, Take> open = new HashMap<>();
  private final Habits habits = new Habits();
  private final Settings settings;
  private final Solving solving;
  private final Exporter exporter;
  private long nowMs;

  Studio() {
    this(Settings.DEFAULTS);
  }

  Studio(Settings settings) {
    this.settings = settings;
    solving = settings.solving();
    exporter = Exporter.create(settings.export());
  }

  Studio send(Frame... frames) throws IOException {
    return send(List.of(frames));
  }

  Studio send(List<Frame> frames) throws IOException {
    for (Frame frame : frames) {
      session.accept(Arrival.decode(FrameBytes.encode(frame), "test", new byte[0]), this);
    }
    return this;
  }

  /** At 30 a second. */
  Studio sendPaced(List<Frame> frames) throws IOException {
    for (Frame frame : frames) {
      send(frame).pass(33);
    }
    return this;
  }

  Studio end() throws IOException {
    return send(Frame.end("p", ""));
  }

  /** Ticks only when the session asks for it, as the operator does. */
  Studio pass(long milliseconds) {
    long until = nowMs + milliseconds;
    while (!session.isOver(this) && session.dueMs(this) <= until && nowMs < until) {
      nowMs = Math.max(nowMs + 1, session.dueMs(this));
      session.tick(this);
    }
    nowMs = until;
    return this;
  }

  void restore() throws IOException {
    session = StateIo.restore(new Session(), StateIo.save(session));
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
  public Solving solving() {
    return solving;
  }

  @Override
  public Exporter exporter() {
    return exporter;
  }

  @Override
  public Habits habits() {
    return habits;
  }

  @Override
  public boolean isLive() {
    return true;
  }

  @Override
  public long nowMs() {
    return nowMs;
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
  public void solved(long nanoseconds) {}

  @Override
  public void reject(Reject reject) {
    rejects.add(reject);
  }

  @Override
  public void keep(OpenTake take, byte[] frame, Timing timing) {
    Take kept =
        open.computeIfAbsent(
            take.number(),
            unused -> new Take("", Ending.END, new ArrayList<>(), new ArrayList<>()));
    kept.frames.add(FrameBytes.decode(frame, 0));
    kept.timings.add(timing);
  }

  @Override
  public void ended(OpenTake take, Ending reason) {
    Take kept = open.remove(take.number());
    takes.add(new Take(take.name(), reason, kept.frames, kept.timings));
  }
}
