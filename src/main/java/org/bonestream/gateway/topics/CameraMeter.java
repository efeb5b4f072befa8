package org.bonestream.gateway.topics;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import org.bonestream.capture.Frame;

/** How one camera has done lately. */
final class CameraMeter {
  static final String ENDED = "ended";

  private static final long WINDOW_MS = 3000;
  private static final int MAX_SAMPLES = 512;

  /** The least silence that counts; a slow camera gets three of its own steps. */
  private static final long SILENT_MS = 2000;

  /** So many frames with one timestamp are a clock that stands still, and no mere repeat. */
  private static final int STUCK_FRAMES = 5;

  private static final double MOSTLY = 0.5;
  private static final double MANY_DROPPED = 0.1;

  private final Deque<FrameSample> samples = new ArrayDeque<>();
  private String layout = "";
  private boolean ended;
  private long lastMs;

  private record FrameSample(long arrivedMs, long timestampUs, double visibility) {}

  /**
   * One camera over its last three seconds.
   *
   * @param fps frames that came, for each second of the camera's own clock
   * @param dropped the share of frames that are missing between those
   * @param visibility the share of landmarks or sensors that were seen
   */
  record CameraStatus(
      String performer,
      String camera,
      String layout,
      String state,
      double fps,
      double dropped,
      double visibility,
      double silentS) {}

  void add(Frame frame, long nowMs) {
    if (ended) {
      samples.clear();
    }
    ended = false;
    lastMs = nowMs;
    layout = frame.layout().label();
    samples.addLast(new FrameSample(nowMs, frame.timestampUs(), visibility(frame.data())));
    while (samples.size() > MAX_SAMPLES
        || (samples.size() > 2 && nowMs - samples.getFirst().arrivedMs > WINDOW_MS)) {
      samples.removeFirst();
    }
  }

  void end() {
    ended = true;
  }

  CameraStatus read(String performer, String camera, long nowMs) {
    long[] times =
        samples.stream().mapToLong(FrameSample::timestampUs).sorted().distinct().toArray();
    long[] steps = new long[Math.max(0, times.length - 1)];
    Arrays.setAll(steps, i -> times[i + 1] - times[i]);
    Arrays.sort(steps);
    double usualUs = steps.length == 0 ? 0 : steps[steps.length / 2];
    double spanUs = 0;
    double expected = 0;
    int counted = 0;
    for (long step : steps) {
      // A longer step is a jump of the clock, not a run of dropped frames.
      if (step <= Math.max(usualUs, WINDOW_MS * 1e3)) {
        spanUs += step;
        expected += Math.max(1, Math.rint(step / usualUs));
        counted++;
      }
    }
    double dropped = counted == 0 ? 0 : 1 - counted / expected;
    double visibility = samples.stream().mapToDouble(FrameSample::visibility).average().orElse(0);
    long empty = samples.stream().filter(sample -> sample.visibility == 0).count();
    long silentMs = Math.max(0, nowMs - lastMs);
    String state;
    if (ended) {
      state = ENDED;
    } else if (silentMs > Math.max(SILENT_MS, 3 * usualUs / 1e3)) {
      state = "silent";
    } else if (times.length == 1 && samples.size() >= STUCK_FRAMES) {
      state = "stuck";
    } else if (empty > MOSTLY * samples.size()) {
      state = "nobody";
    } else if (dropped > MANY_DROPPED) {
      state = "dropping";
    } else {
      state = visibility < MOSTLY ? "hidden" : "ok";
    }
    double fps = counted == 0 ? 0 : counted * 1e6 / spanUs;
    return new CameraStatus(
        performer,
        camera,
        layout,
        state,
        rounded(fps),
        rounded(dropped),
        rounded(visibility),
        rounded(silentMs / 1e3));
  }

  private static double visibility(Frame.Data data) {
    if (data instanceof Frame.Landmarks body) {
      float[] points = body.image().length > 0 ? body.image() : body.world();
      int seen = 0;
      for (int at = 0; at < points.length; at += Frame.Landmarks.STRIDE) {
        // A source that gives no visibility has NaN there, which counts as seen.
        seen += Float.isNaN(points[at]) || points[at + 3] < MOSTLY ? 0 : 1;
      }
      return seen == 0 ? 0 : (double) seen * Frame.Landmarks.STRIDE / points.length;
    }
    if (data instanceof Frame.Inertial sensors) {
      float[] turns = sensors.orientations();
      int seen = 0;
      for (int at = 0; at < turns.length; at += turns.length / Frame.Inertial.SENSORS) {
        seen += Float.isNaN(turns[at]) ? 0 : 1;
      }
      return (double) seen / Frame.Inertial.SENSORS;
    }
    return data instanceof Frame.Joints body && body.joints().length > 0 ? 1 : 0;
  }

  private static double rounded(double value) {
    return Math.rint(value * 100) / 100;
  }
}
