package org.bonestream.solve.body;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Vectors;
import org.bonestream.solve.floor.RootMotionSource;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Tracks the root's position, and gates it by distance. A body that is suddenly somewhere else is
 * taken for another person. It is ignored briefly, and if it stays, the take cuts to it.
 */
final class RootTracker implements Stateful {
  /** A single camera's root is stated as a point at this distance, times a range factor. */
  private static final double REFERENCE_DISTANCE_METERS = 4;

  /** The largest step of the root that measurement error alone explains. */
  private static final double MAX_ERROR_METERS = 0.5;

  /** The gate widens at this speed while the performer is not seen. */
  private static final double MAX_SPEED_MPS = 8;

  /** The gate widens only at this speed while another body is being ignored. */
  private static final double WALKING_SPEED_MPS = 1.5;

  /** A single camera's distance may also be off by this fraction of itself. */
  private static final double RANGE_ERROR_FRACTION = 0.25;

  /** A body outside the gate is ignored for this long. */
  private static final double MAX_OUTLIER_SECONDS = 0.2;

  /** After this long with no measured position, root motion comes from the feet. */
  private static final double LOST_TIMEOUT_SECONDS = 1;

  private final Vector3d root = new Vector3d();
  private final Quaterniond cameraToLevel = new Quaterniond();

  /** The translation in level space that keeps the root still when the tilt estimate changes. */
  private final Vector3d tiltCompensation = new Vector3d();

  private final Vector3d scratch = new Vector3d();
  private RootMotionSource rootMotion = RootMotionSource.NONE;
  private double unseenSeconds;
  private double outlierSeconds;
  private boolean started;

  /**
   * Takes a frame in which a body was seen. Returns false if it is outside the gate, and is to be
   * ignored.
   *
   * @param measured the root in the source's space; meaningless for {@link RootMotionSource#NONE}
   */
  boolean update(
      Vector3d measured, RootMotionSource source, double seconds, BodyEstimate estimate) {
    boolean jumped =
        source == rootMotion && source != RootMotionSource.NONE && isOutsideGate(measured, seconds);
    if (jumped && started && outlierSeconds < MAX_OUTLIER_SECONDS) {
      outlierSeconds += seconds;
      return false;
    }
    estimate.cut = !started || jumped || (source != rootMotion && source != RootMotionSource.NONE);
    started = true;
    outlierSeconds = 0;
    if (source == RootMotionSource.NONE) {
      unseenSeconds += seconds;
    } else {
      root.set(measured);
      rootMotion = source;
      unseenSeconds = 0;
    }
    return true;
  }

  private boolean isOutsideGate(Vector3d measured, double seconds) {
    double gate =
        MAX_ERROR_METERS
            + (outlierSeconds > 0 ? WALKING_SPEED_MPS : MAX_SPEED_MPS) * (unseenSeconds + seconds);
    if (rootMotion != RootMotionSource.CAMERA) {
      return measured.distance(root) > gate;
    }
    double distance = root.length();
    return Math.abs(measured.length() - distance) > gate + RANGE_ERROR_FRACTION * distance
        || measured.normalize(distance, scratch).distance(root) > gate;
  }

  /** Takes a frame in which nobody was seen. */
  void updateUnseen(double seconds) {
    unseenSeconds += seconds;
  }

  /** Fills in the root in level space. It has almost no weight during a short gap. */
  void fill(CameraTilt tilt, BodyEstimate estimate) {
    boolean lost = rootMotion == RootMotionSource.NONE || unseenSeconds > LOST_TIMEOUT_SECONDS;
    double weight = lost || unseenSeconds == 0 ? 1 : GapFiller.MIN_WEIGHT;
    // A new tilt estimate rotates the world about the performer, not about the distant camera.
    tiltCompensation.add(cameraToLevel.transformUnit(root, scratch));
    cameraToLevel.set(tilt.cameraToLevel);
    tiltCompensation.sub(cameraToLevel.transformUnit(root, scratch));
    if (estimate.cut) {
      tiltCompensation.zero();
    }
    scratch.add(tiltCompensation);
    double range =
        rootMotion == RootMotionSource.CAMERA
            ? Math.max(scratch.length(), 0.1) / REFERENCE_DISTANCE_METERS
            : 1;
    estimate.set(BodyEstimate.ROOT, scratch.div(range), weight);
    estimate.set(BodyEstimate.RANGE, scratch.set(range, 0, 0), weight);
    estimate.rootMotion = lost ? RootMotionSource.NONE : rootMotion;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    Vectors.transfer(io, root, tiltCompensation);
    cameraToLevel.set(
        io.number(cameraToLevel.x), 0, io.number(cameraToLevel.z), io.number(cameraToLevel.w));
    rootMotion = RootMotionSource.valueOf(io.text(rootMotion.name()));
    unseenSeconds = io.number(unseenSeconds);
    outlierSeconds = io.number(outlierSeconds);
    started = io.flag(started);
  }
}
