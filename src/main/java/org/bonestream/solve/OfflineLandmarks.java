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
import org.jspecify.annotations.Nullable;

/**
 * The offline steps for landmarks: normalize, fuse the cameras, mark dropped frames, and solve the
 * body.
 */
final class OfflineLandmarks {
  private OfflineLandmarks() {}

  static Skeleton solve(
      Iterable<Frame> take, SolveConfig config, Consumer<Pose> out, Findings findings) {
    try (Spool<Observation> normalized = new Spool<>(Observation.CODEC);
        Spool<Observation> fused = new Spool<>(Observation.CODEC);
        Spool<Observation> gapless = new Spool<>(Observation.CODEC)) {
      OfflineNormalizer.convert(take, config.capture(), normalized::add, findings);
      FrameInterval interval = new FrameInterval();
      Consumer<Observation> timed = each -> interval.add(each.timestampUs());
      OfflineFusion.fuse(
          normalized, config.fusion(), config.calibration(), timed.andThen(fused::add), findings);
      markDropped(fused, interval.stepUs(), gapless::add);

      return config.bodySolvers().offline().solve(gapless, out, findings);
    }
  }

  /** Inserts an empty observation for each dropped frame, which the solver then bridges. */
  private static void markDropped(
      Iterable<Observation> take, double stepUs, Consumer<Observation> out) {
    @Nullable Observation last = null;
    for (Observation observation : take) {
      if (last != null) {
        long gapUs = observation.timestampUs() - last.timestampUs();
        long steps = (long) ((double) gapUs / stepUs + 0.3);
        for (long step = 1; step < steps; step++) {
          out.accept(emptyObservation(last, last.timestampUs() + gapUs * step / steps));
        }
      }
      out.accept(observation);
      last = observation;
    }
  }

  private static Observation emptyObservation(Observation template, long timestampUs) {
    return template.withLandmarks(
        timestampUs,
        nanArray(template.points().length),
        nanArray(template.pixels().length),
        new float[template.visibility().length]);
  }

  private static float[] nanArray(int length) {
    float[] values = new float[length];
    Arrays.fill(values, Float.NaN);
    return values;
  }
}
