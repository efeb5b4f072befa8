package org.bonestream.gateway.topics;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import org.bonestream.capture.Frame;
import org.bonestream.capture.VisibilitySurvey;

/** Measures one camera's frame rate, dropped frames and visibility over a sliding window. */
final class CameraMeter {
  static final String ENDED = "ended";

  private static final long WINDOW_MS = 3000;
  private static final int MAX_SAMPLES = 512;

  /** The shortest gap that counts as silence. A slow camera is allowed three frame intervals. */
  private static final long MIN_SILENCE_MS = 2000;

  /** This many frames with one timestamp mean a stopped clock rather than a repeated frame. */
  private static final int MIN_STUCK_FRAMES = 5;

  /** A landmark whose visibility is lower counts as hidden. */
  private static final double MIN_VISIBILITY = 0.5;

  /** With a smaller fraction of its landmarks or sensors visible, the state is "hidden". */
  private static final double MIN_VISIBLE_FRACTION = 0.5;

  /** With a larger fraction of frames that show nobody, the state is "nobody". */
  private static final double MAX_EMPTY_FRACTION = 0.5;

  /** With a larger fraction of frames missing, the state is "dropping". */
  private static final double MAX_DROPPED_FRACTION = 0.1;

  private final Deque<FrameSample> samples = new ArrayDeque<>();
  private VisibilitySurvey survey = new VisibilitySurvey();
  private String layout = "";
  private boolean ended;
  private UploadTag upload = UploadTag.LIVE;
  private long lastArrivalMs;

  private record FrameSample(long arrivedMs, long timestampUs, double visibility) {}

  /**
   * One camera over its last three seconds, as {@code /cameras} reports it.
   *
   * @param fps the frames received for each second of the camera's own clock
   * @param dropped the fraction of frames that are missing between those
   * @param visibility the fraction of landmarks or sensors that were visible
   * @param silentS the seconds since the last frame arrived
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
      survey = new VisibilitySurvey();
    }
    ended = false;
    lastArrivalMs = nowMs;
    layout = frame.layout().label();
    samples.addLast(new FrameSample(nowMs, frame.timestampUs(), visibility(frame.data())));
    while (samples.size() > MAX_SAMPLES
        || (samples.size() > 2 && nowMs - samples.getFirst().arrivedMs > WINDOW_MS)) {
      samples.removeFirst();
    }
  }

  /** Where the latest frame came from. */
  UploadTag upload() {
    return upload;
  }

  void setUpload(UploadTag upload) {
    this.upload = upload;
  }

  void end() {
    ended = true;
  }

  CameraStatus status(String performer, String camera, long nowMs) {
    long[] times =
        samples.stream().mapToLong(FrameSample::timestampUs).sorted().distinct().toArray();
    long[] intervals = new long[Math.max(0, times.length - 1)];
    Arrays.setAll(intervals, i -> times[i + 1] - times[i]);
    Arrays.sort(intervals);
    double medianIntervalUs = intervals.length == 0 ? 0 : intervals[intervals.length / 2];
    double spanUs = 0;
    double expected = 0;
    int counted = 0;
    for (long interval : intervals) {
      // A longer interval is a jump of the clock, not a run of dropped frames.
      if (interval <= Math.max(medianIntervalUs, WINDOW_MS * 1e3)) {
        spanUs += interval;
        expected += Math.max(1, Math.rint(interval / medianIntervalUs));
        counted++;
      }
    }
    double dropped = counted == 0 ? 0 : 1 - counted / expected;
    double visibility = samples.stream().mapToDouble(FrameSample::visibility).average().orElse(0);
    long empty = samples.stream().filter(sample -> sample.visibility == 0).count();
    long silentMs = Math.max(0, nowMs - lastArrivalMs);
    String state;
    if (ended) {
      state = ENDED;
    } else if (silentMs > Math.max(MIN_SILENCE_MS, 3 * medianIntervalUs / 1e3)) {
      state = "silent";
    } else if (times.length == 1 && samples.size() >= MIN_STUCK_FRAMES) {
      state = "stuck";
    } else if (empty > MAX_EMPTY_FRACTION * samples.size()) {
      state = "nobody";
    } else if (dropped > MAX_DROPPED_FRACTION) {
      state = "dropping";
    } else {
      state = visibility < MIN_VISIBLE_FRACTION ? "hidden" : "ok";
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

  private double visibility(Frame.Data data) {
    if (data instanceof Frame.Landmarks sent) {
      survey.add(sent);
      Frame.Landmarks body = survey.interpret(sent);
      float[] points = body.image().length > 0 ? body.image() : body.world();
      int visible = 0;
      for (int offset = 0; offset < points.length; offset += Frame.Landmarks.STRIDE) {
        // A source that gives no visibility has NaN there, which counts as visible.
        visible += Float.isNaN(points[offset]) || points[offset + 3] < MIN_VISIBILITY ? 0 : 1;
      }
      return visible == 0 ? 0 : (double) visible * Frame.Landmarks.STRIDE / points.length;
    }
    if (data instanceof Frame.Inertial sensors) {
      float[] orientations = sensors.orientations();
      int visible = 0;
      for (int offset = 0;
          offset < orientations.length;
          offset += orientations.length / Frame.Inertial.SENSORS) {
        visible += Float.isNaN(orientations[offset]) ? 0 : 1;
      }
      return (double) visible / Frame.Inertial.SENSORS;
    }
    return data instanceof Frame.Joints body && body.joints().length > 0 ? 1 : 0;
  }

  private static double rounded(double value) {
    return Math.rint(value * 100) / 100;
  }
}
