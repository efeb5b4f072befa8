package org.bonestream.solve.body;

import java.util.function.Consumer;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Observation;
import org.bonestream.filter.TakeSmoother;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.SolveSettings;
import org.bonestream.solve.floor.TakeFloor;

/**
 * Solves a take by the live solver's steps, each looking both ways. The performer and the camera's
 * tilt are learned first, from a sample of the frames, and then hold from start to end.
 */
final class TakeBody {
  /** A frame is sampled this often in microseconds, and more rarely as the take goes on. */
  private static final long SAMPLE_US = 95_000;

  private static final int SAMPLES_PER_SLOWDOWN = 15;
  private static final int MOST_SLOWDOWN = 5;

  private final SolveSettings settings;
  private final Performer performer = Performer.wholeTake();
  private int samples;
  private long sampledUs;

  TakeBody(SolveSettings settings) {
    this.settings = settings;
  }

  Skeleton solve(Iterable<Observation> take, Consumer<Pose> out, Findings findings) {
    LeadIn leadIn = new LeadIn(take, new Sighting(settings.fieldOfView()));
    try (TakeHints frames = new TakeHints()) {
      TakeSides.repair(leadIn, frames::add);
      frames.ask(settings);
      Estimator learner = new Estimator(settings.fieldOfView(), performer, true);
      frames.forEach((seen, hint) -> sample(seen, hint, learner));
      findings.figure("levelled_pitch_deg", performer.level().pitchDegrees());
      pose(frames, leadIn, out);
    }
    return performer.proportions().skeleton();
  }

  private void sample(Observation seen, float[] hint, Estimator learner) {
    long stepUs = SAMPLE_US * Math.min(1 + samples / SAMPLES_PER_SLOWDOWN, MOST_SLOWDOWN);
    if (samples == 0 || seen.timestampUs() - sampledUs >= stepUs) {
      learner.estimate(seen, hint);
      sampledUs = seen.timestampUs();
      samples++;
    }
  }

  private void pose(TakeHints frames, LeadIn leadIn, Consumer<Pose> out) {
    Estimator estimator = new Estimator(settings.fieldOfView(), performer, false);
    Anatomy anatomy = new Anatomy(true);
    TwistShare twist = new TwistShare(settings.twistShare());
    TakeFloor floor =
        new TakeFloor(performer.proportions().skeleton(), pose -> out.accept(twist.apply(pose)));
    TakeSmoother<Estimate> smoother =
        new TakeSmoother<>(
            Agilities.archive(settings.strength()), smooth -> floor.accept(anatomy.pose(smooth)));
    frames.forEach(
        (seen, hint) -> {
          Estimate estimate = leadIn.mark(estimator.estimate(seen, hint));
          if (estimate.cut) {
            smoother.end();
            floor.end();
          }
          smoother.accept(estimate);
        });
    smoother.end();
    floor.end();
  }
}
