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
 * Solves a take in two readings: the first learns the performer and the camera's tilt from a sample
 * of the frames, and the second takes the live solver's steps, each looking both ways.
 */
final class TakeBody {
  /** The first reading takes a frame this often in microseconds, and rarer as the take goes on. */
  private static final long SAMPLE_US = 95_000;

  private static final int SAMPLES_PER_SLOWDOWN = 100;
  private static final int MOST_SLOWDOWN = 5;

  private final SolveSettings settings;
  private final Performer performer = Performer.wholeTake();
  private int samples;
  private long sampledUs;

  TakeBody(SolveSettings settings) {
    this.settings = settings;
  }

  Skeleton solve(Iterable<Observation> take, Consumer<Pose> out, Findings findings) {
    Estimator learner = new Estimator(settings.fieldOfView(), performer, true);
    TakeSides.repair(take, seen -> sample(seen, learner));
    findings.figure("camera_pitch_deg", performer.level().pitchDegrees());

    Skeleton skeleton = performer.proportions().skeleton();
    Estimator estimator = new Estimator(settings.fieldOfView(), performer, false);

    Anatomy anatomy = new Anatomy();
    TwistShare twist = new TwistShare(settings.twistShare());
    TakeFloor floor = new TakeFloor(skeleton, pose -> out.accept(twist.apply(pose)));
    TakeSmoother<Estimate> smoother =
        new TakeSmoother<>(
            Agilities.archive(settings.strength()), smooth -> floor.accept(anatomy.pose(smooth)));
    LeadIn leadIn = new LeadIn(take, new Sighting(settings.fieldOfView()));
    TakeSides.repair(
        leadIn,
        seen -> {
          Estimate estimate = leadIn.mark(estimator.estimate(seen));
          if (estimate.cut) {
            smoother.end();
            floor.end();
          }
          smoother.accept(estimate);
        });
    smoother.end();
    floor.end();
    return skeleton;
  }

  private void sample(Observation seen, Estimator learner) {
    long stepUs = SAMPLE_US * Math.min(1 + samples / SAMPLES_PER_SLOWDOWN, MOST_SLOWDOWN);
    if (samples == 0 || seen.timestampUs() - sampledUs >= stepUs) {
      learner.estimate(seen);
      sampledUs = seen.timestampUs();
      samples++;
    }
  }
}
