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

/** A whole take's motion, as archives hold it. Closing it deletes its temporary files. */
public final class SolvedTake implements AutoCloseable {
  private final Spool<Pose> poses = new Spool<>(Pose.CODEC);
  private final Findings findings = new Findings();
  private final FrameInterval pace = new FrameInterval();
  private final Motion motion;
  private final long filled;

  /**
   * Solves a take.
   *
   * @param frames at least one, in time order, with no camera's time twice; read several times
   */
  public SolvedTake(Iterable<Frame> frames, String take, SolveConfig solving) {
    Frame first = frames.iterator().next();
    try {
      Skeleton skeleton = solve(frames, SourceKind.of(first), solving);
      if (poses.size() == 0) {
        throw new BadInputException("none of its frames gave a pose");
      }
      Resampler even = new Resampler(poses, pace, solving.fps());
      motion =
          new Motion(
              first.performer(),
              take,
              first.layout().label(),
              skeleton,
              even.count(),
              even.stepSeconds(),
              even);
      filled = countFilled(frames);
    } catch (RuntimeException e) {
      poses.close();
      throw e;
    }
  }

  private Skeleton solve(Iterable<Frame> frames, SourceKind kind, SolveConfig solving) {
    Consumer<Pose> out =
        pose -> {
          pace.add(pose.timestampUs());
          poses.add(pose);
        };
    if (solving.solve().smoothing() != Smoothing.OFFLINE) {
      LiveChain chain = new LiveChain(solving, kind);
      frames.forEach(frame -> chain.accept(frame, out));
      chain.flush(out);
      return chain.skeleton();
    }
    return switch (kind) {
      case LANDMARKS -> OfflineLandmarks.solve(frames, solving, out, findings);
      case JOINTS ->
          ArkitSolvers.archive(solving.arkit(), solving.solve()).solve(frames, out, findings);
      case SENSORS ->
          InertialSolvers.archive(solving.sensors(), solving.solve()).solve(frames, out, findings);
    };
  }

  /** The input's beats at which no camera saw anybody. */
  private long countFilled(Iterable<Frame> frames) {
    double stepUs = pace.stepUs();
    long beats = Math.round((double) pace.durationUs() / stepUs) + 1;
    long seen = 0;
    long lastUs = 0;
    double covered = 0;
    for (Frame frame : frames) {
      if (showsSomebody(frame)) {
        double steps = seen++ == 0 ? 1 : (double) (frame.timestampUs() - lastUs) / stepUs;
        covered += steps < 1.7 ? steps : 1;
        lastUs = frame.timestampUs();
      }
    }
    if (seen == 0) {
      findings.warn("nobody is in any frame, so the take holds only a resting pose");
    }
    return Math.max(0, beats - Math.round(covered));
  }

  private static boolean showsSomebody(Frame frame) {
    if (frame.data() instanceof Frame.Landmarks landmarks) {
      return anyNumber(landmarks.world()) || anyNumber(landmarks.image());
    }
    return !(frame.data() instanceof Frame.Joints joints) || anyNumber(joints.joints());
  }

  private static boolean anyNumber(float[] rows) {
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
  public long filled() {
    return filled;
  }

  @Override
  public void close() {
    poses.close();
  }
}
