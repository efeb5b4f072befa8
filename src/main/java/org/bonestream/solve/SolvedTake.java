package org.bonestream.solve;

import java.util.function.Consumer;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Frame;
import org.bonestream.common.BadInputException;
import org.bonestream.common.state.Spool;
import org.bonestream.skeleton.Motion;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.arkit.ArkitSolvers;
import org.bonestream.solve.inertial.InertialSolvers;

/** A whole take, solved and resampled for the exporters. Closing it deletes its temporary files. */
public final class SolvedTake implements AutoCloseable {
  private final Spool<Pose> poses = new Spool<>(Pose.CODEC);
  private final Findings findings = new Findings();
  private final FrameInterval interval = new FrameInterval();
  private final Motion motion;

  /** The number of frames that were dropped on the way, or had nobody in them. */
  private final long filledFrames;

  /**
   * Solves a take.
   *
   * @param frames at least one, in time order, with no camera's time twice; read several times
   */
  public SolvedTake(Iterable<Frame> frames, String take, SolveConfig config) {
    Frame first = frames.iterator().next();
    try {
      Skeleton skeleton = solve(frames, SourceKind.of(first), config);
      if (poses.size() == 0) {
        throw new BadInputException("none of its frames gave a pose");
      }
      Resampler resampled = new Resampler(poses, interval, config.fps());
      motion =
          new Motion(
              first.performer(),
              take,
              first.layout().label(),
              skeleton,
              resampled.count(),
              resampled.stepSeconds(),
              resampled);
      filledFrames = countFilled(frames);
    } catch (RuntimeException e) {
      poses.close();
      throw e;
    }
  }

  private Skeleton solve(Iterable<Frame> frames, SourceKind kind, SolveConfig config) {
    Consumer<Pose> out =
        pose -> {
          interval.add(pose.timestampUs());
          poses.add(pose);
        };
    if (config.solve().smoothing() == Smoothing.OFFLINE) {
      return solveOffline(frames, kind, config, out);
    }
    // The live steps keep no findings, so the offline steps run too, and their poses are dropped.
    solveOffline(frames, kind, config.withSmoothing(Smoothing.OFFLINE), pose -> {});
    LiveChain chain = new LiveChain(config, kind);
    frames.forEach(chain::preview);
    frames.forEach(frame -> chain.accept(frame, out));
    chain.flush(out);
    return chain.skeleton();
  }

  private Skeleton solveOffline(
      Iterable<Frame> frames, SourceKind kind, SolveConfig config, Consumer<Pose> out) {
    return switch (kind) {
      case LANDMARKS -> OfflineLandmarks.solve(frames, config, out, findings);
      case JOINTS ->
          ArkitSolvers.offline(config.arkit(), config.solve()).solve(frames, out, findings);
      case SENSORS ->
          InertialSolvers.offline(config.sensors(), config.solve()).solve(frames, out, findings);
    };
  }

  /** Counts the frame times of the input at which no camera saw anybody. */
  private long countFilled(Iterable<Frame> frames) {
    double stepUs = interval.stepUs();
    long expectedFrames = Math.round((double) interval.durationUs() / stepUs) + 1;
    long framesWithPerson = 0;
    long lastUs = 0;
    double covered = 0;
    for (Frame frame : frames) {
      if (hasPerson(frame)) {
        double steps =
            framesWithPerson++ == 0 ? 1 : (double) (frame.timestampUs() - lastUs) / stepUs;
        covered += steps < 1.7 ? steps : 1;
        lastUs = frame.timestampUs();
      }
    }
    if (framesWithPerson == 0) {
      findings.warn("nobody is in any frame, so the take holds only a resting pose");
    }
    return Math.max(0, expectedFrames - Math.round(covered));
  }

  private static boolean hasPerson(Frame frame) {
    if (frame.data() instanceof Frame.Landmarks landmarks) {
      return anyFinite(landmarks.world()) || anyFinite(landmarks.image());
    }
    return !(frame.data() instanceof Frame.Joints joints) || anyFinite(joints.joints());
  }

  private static boolean anyFinite(float[] rows) {
    for (int x = 0; x < rows.length; x += Frame.Landmarks.STRIDE) {
      if (Float.isFinite(rows[x])) {
        return true;
      }
    }
    return false;
  }

  public Motion motion() {
    return motion;
  }

  public Findings findings() {
    return findings;
  }

  /** Frames that were dropped on the way, or had nobody in them. */
  public long filledFrames() {
    return filledFrames;
  }

  @Override
  public void close() {
    poses.close();
  }
}
