package org.bonestream.solve;

import java.util.Arrays;
import java.util.function.Consumer;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Observation;
import org.bonestream.capture.normalize.OfflineNormalizer;
import org.bonestream.common.state.Spool;
import org.bonestream.fusion.OfflineFusion;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.body.BodySolvers;
import org.bonestream.solve.lift.Lifters;
import org.jspecify.annotations.Nullable;

/** The archive's steps for landmarks: convert, fuse, mark dropped frames, give depth, solve. */
final class OfflineLandmarks {
  private OfflineLandmarks() {}

  static Skeleton solve(
      Iterable<Frame> take, SolveConfig solving, Consumer<Pose> out, Findings findings) {
    try (Spool<Observation> seen = new Spool<>(Observation.CODEC);
        Spool<Observation> fused = new Spool<>(Observation.CODEC);
        Spool<Observation> even = new Spool<>(Observation.CODEC);
        Spool<Observation> lifted = new Spool<>(Observation.CODEC)) {
      OfflineNormalizer.convert(take, solving.capture(), seen::add, findings);
      FrameInterval pace = new FrameInterval();
      Consumer<Observation> timed = each -> pace.add(each.timestampUs());
      OfflineFusion.fuse(
          seen, solving.fusion(), solving.calibration(), timed.andThen(fused::add), findings);
      markDropped(fused, pace.stepUs(), even::add);
      Lifters.lift(even, solving.solve(), lifted::add, findings);
      return BodySolvers.offline(solving.solve()).solve(lifted, out, findings);
    }
  }

  /** A dropped frame becomes one with nobody in it, which the solver knows how to bridge. */
  private static void markDropped(
      Iterable<Observation> take, double stepUs, Consumer<Observation> out) {
    @Nullable Observation last = null;
    for (Observation seen : take) {
      if (last != null) {
        long gapUs = seen.timestampUs() - last.timestampUs();
        long steps = (long) ((double) gapUs / stepUs + 0.3);
        for (long step = 1; step < steps; step++) {
          out.accept(nobody(last, last.timestampUs() + gapUs * step / steps));
        }
      }
      out.accept(seen);
      last = seen;
    }
  }

  private static Observation nobody(Observation like, long timestampUs) {
    return new Observation(
        timestampUs,
        like.camera(),
        like.layout(),
        like.origin(),
        like.depth(),
        missing(like.points().length),
        missing(like.pixels().length),
        new float[like.visibility().length],
        like.width(),
        like.height());
  }

  private static float[] missing(int length) {
    float[] values = new float[length];
    Arrays.fill(values, Float.NaN);
    return values;
  }
}
