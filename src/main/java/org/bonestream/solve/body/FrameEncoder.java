package org.bonestream.solve.body;

import java.io.IOException;
import org.bonestream.capture.Observation;
import org.bonestream.capture.Observation.Origin;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Vectors;
import org.bonestream.solve.body.model.PoseFeatures;
import org.bonestream.solve.body.root.RootSource;
import org.bonestream.solve.body.segment.Segments;
import org.bonestream.solve.body.segment.ViewSpaceLandmarks;
import org.joml.Vector3d;
import org.jspecify.annotations.Nullable;

/**
 * Turns observations into the pose model's input, and gates them by distance. A body that is
 * suddenly somewhere else is taken for another person. It is ignored briefly, and if it stays, the
 * take cuts to it.
 */
final class FrameEncoder implements Stateful {
  /** The time step assumed for the first frame. */
  static final double FIRST_STEP_SECONDS = 1 / 30.0;

  /** The largest step of the body that measurement error alone explains. */
  private static final double MAX_ERROR_METERS = 0.5;

  /** The gate widens at this speed while the performer is not seen. */
  private static final double MAX_SPEED_MPS = 8;

  /** The gate widens only at this speed while another body is being ignored. */
  private static final double WALKING_SPEED_MPS = 1.5;

  /** A single camera's distance may also be off by this fraction of itself. */
  private static final double RANGE_ERROR_FRACTION = 0.5;

  /** A body outside the gate is ignored for this long. */
  private static final double MAX_OUTLIER_SECONDS = 0.2;

  /**
   * One frame for the pose model.
   *
   * @param seconds the time since the last frame with a body
   * @param cut whether the model must forget the frames before
   */
  record ModelInput(float[] features, double seconds, boolean cut) {}

  private final Segments segments;
  private final PoseFeatures features = new PoseFeatures();
  private final Vector3d position = new Vector3d();
  private RootSource source = RootSource.NONE;
  private boolean started;
  private long acceptedUs;
  private boolean ignoring;
  private long ignoredSinceUs;

  FrameEncoder(Segments segments) {
    this.segments = segments;
  }

  static RootSource rootSource(ViewSpaceLandmarks landmarks) {
    if (landmarks.hasImage()) {
      return RootSource.CAMERA;
    }
    return landmarks.observation().origin() == Origin.HIPS ? RootSource.NONE : RootSource.MEASURED;
  }

  /** Takes an observation later than the last. Gives null if the performer is not in it. */
  @Nullable ModelInput encode(Observation observation) {
    if (!segments.measure(observation)) {
      return null;
    }
    ViewSpaceLandmarks landmarks = segments.landmarks();
    long nowUs = observation.timestampUs();
    double seconds = started ? Math.max(1, nowUs - acceptedUs) / 1e6 : FIRST_STEP_SECONDS;
    RootSource now = rootSource(landmarks);
    Vector3d measured =
        landmarks.hasImage()
            ? landmarks
                .viewToCamera()
                .transformUnit(new Vector3d(0, 0, -landmarks.distance() / segments.size()))
            : new Vector3d(landmarks.center());
    boolean jumped = now == source && now != RootSource.NONE && isOutsideGate(measured, seconds);
    ignoredSinceUs = ignoring ? ignoredSinceUs : nowUs;
    ignoring = jumped && (nowUs - ignoredSinceUs) / 1e6 < MAX_OUTLIER_SECONDS;
    if (ignoring) {
      return null;
    }
    boolean cut = !started || jumped || (now != source && now != RootSource.NONE);
    if (cut) {
      features.reset();
      seconds = FIRST_STEP_SECONDS;
    }
    if (now != RootSource.NONE) {
      position.set(measured);
      source = now;
    }
    started = true;
    acceptedUs = nowUs;
    return new ModelInput(features.encode(segments, seconds), seconds, cut);
  }

  private boolean isOutsideGate(Vector3d measured, double seconds) {
    double gate = MAX_ERROR_METERS + (ignoring ? WALKING_SPEED_MPS : MAX_SPEED_MPS) * seconds;
    if (source != RootSource.CAMERA) {
      return measured.distance(position) > gate;
    }
    double distance = position.length();
    return Math.abs(measured.length() - distance) > gate + RANGE_ERROR_FRACTION * distance
        || measured.normalize(distance, new Vector3d()).distance(position) > gate;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    features.transfer(io);
    Vectors.transfer(io, position);
    source = RootSource.valueOf(io.text(source.name()));
    started = io.flag(started);
    acceptedUs = io.longInteger(acceptedUs);
    ignoring = io.flag(ignoring);
    ignoredSinceUs = io.longInteger(ignoredSinceUs);
  }
}
