package org.bonestream.solve.body;

import java.io.IOException;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Vectors;
import org.bonestream.solve.floor.RootMotionSource;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Where the root was last seen. A body that is suddenly somewhere else is another person: for a
 * moment it is ignored, and if it stays, the take cuts to it.
 */
final class RootTracker implements Stateful {
  /** A single camera's root is stated as a point this many metres away, times a range. */
  private static final double USUAL_DISTANCE = 4;

  /** The farthest that a root is off by error alone, in metres, and its top speed. */
  private static final double SLACK = 0.5;

  private static final double TOP_SPEED = 8;
  private static final double WALKING_SPEED = 1.5;

  /** A single camera's distance may be off by this share besides. */
  private static final double RANGE_SLACK = 0.25;

  private static final double STRAY_SECONDS = 0.2;

  /** With no place for this many seconds, travel comes from the feet. */
  private static final double LOST_SECONDS = 1;

  private final Vector3d root = new Vector3d();
  private final Quaterniond levelling = new Quaterniond();
  private final Vector3d shift = new Vector3d();
  private final Vector3d scratch = new Vector3d();
  private RootMotionSource travel = RootMotionSource.NONE;
  private double unseenSeconds;
  private double straySeconds;
  private boolean started;

  /**
   * Takes a frame in which a body was seen. Returns false if it strayed, and is to be ignored.
   *
   * @param seen the root in the source's own frame; meaningless for {@link RootMotionSource#NONE}
   */
  boolean follow(Vector3d seen, RootMotionSource kind, double seconds, BodyEstimate estimate) {
    boolean jumped = kind == travel && kind != RootMotionSource.NONE && isTooFar(seen, seconds);
    if (jumped && started && straySeconds < STRAY_SECONDS) {
      straySeconds += seconds;
      return false;
    }
    estimate.cut = !started || jumped || (kind != travel && kind != RootMotionSource.NONE);
    started = true;
    straySeconds = 0;
    if (kind == RootMotionSource.NONE) {
      unseenSeconds += seconds;
    } else {
      root.set(seen);
      travel = kind;
      unseenSeconds = 0;
    }
    return true;
  }

  private boolean isTooFar(Vector3d seen, double seconds) {
    double reach =
        SLACK + (straySeconds > 0 ? WALKING_SPEED : TOP_SPEED) * (unseenSeconds + seconds);
    if (travel != RootMotionSource.CAMERA) {
      return seen.distance(root) > reach;
    }
    double distance = root.length();
    return Math.abs(seen.length() - distance) > reach + RANGE_SLACK * distance
        || seen.normalize(distance, scratch).distance(root) > reach;
  }

  /** Takes a frame in which nobody was seen. */
  void miss(double seconds) {
    unseenSeconds += seconds;
  }

  /** Fills in the root, with the weight that the last frame gave it. */
  void fill(CameraTilt level, BodyEstimate estimate) {
    boolean lost = travel == RootMotionSource.NONE || unseenSeconds > LOST_SECONDS;
    double weight = lost || unseenSeconds == 0 ? 1 : GapFiller.NO_WEIGHT;
    // A new idea of the tilt turns the world about the performer, and not about the far camera.
    shift.add(levelling.transformUnit(root, scratch));
    levelling.set(level.levelling);
    shift.sub(levelling.transformUnit(root, scratch));
    if (estimate.cut) {
      shift.zero();
    }
    scratch.add(shift);
    double range =
        travel == RootMotionSource.CAMERA ? Math.max(scratch.length(), 0.1) / USUAL_DISTANCE : 1;
    estimate.set(BodyEstimate.ROOT, scratch.div(range), weight);
    estimate.set(BodyEstimate.RANGE, scratch.set(range, 0, 0), weight);
    estimate.travel = lost ? RootMotionSource.NONE : travel;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    Vectors.transfer(io, root, shift);
    levelling.set(io.number(levelling.x), 0, io.number(levelling.z), io.number(levelling.w));
    travel = RootMotionSource.valueOf(io.text(travel.name()));
    unseenSeconds = io.number(unseenSeconds);
    straySeconds = io.number(straySeconds);
    started = io.flag(started);
  }
}
