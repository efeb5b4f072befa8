package org.bonestream.solve.body;

import java.util.function.Consumer;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Observation;
import org.bonestream.filter.RtsSmoother;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.SolveSettings;
import org.bonestream.solve.body.depth.OfflineDepthHints;
import org.bonestream.solve.body.segment.ViewSpaceLandmarks;
import org.bonestream.solve.body.sides.OfflineSideRepair;
import org.bonestream.solve.floor.OfflineFloor;

/**
 * Solves a take by the live solver's steps, each looking both ways. The performer and the camera's
 * tilt are learned first, from a sample of the frames, and then hold from start to end.
 */
final class OfflineBodySolver {
  /** A frame is sampled this often in microseconds, and more rarely as the take goes on. */
  private static final long SAMPLE_US = 95_000;

  private static final int SAMPLES_PER_SLOWDOWN = 15;
  private static final int MOST_SLOWDOWN = 5;

  private final SolveSettings settings;
  private final PerformerModel performer = PerformerModel.wholeTake();
  private int samples;
  private long sampledUs;

  OfflineBodySolver(SolveSettings settings) {
    this.settings = settings;
  }

  Skeleton solve(Iterable<Observation> take, Consumer<Pose> out, Findings findings) {
    LeadIn leadIn = new LeadIn(take, new ViewSpaceLandmarks(settings.fieldOfView()));
    try (OfflineDepthHints frames = new OfflineDepthHints()) {
      OfflineSideRepair.repair(leadIn, frames::add);
      frames.ask(settings);
      BodyEstimator learner = new BodyEstimator(settings.fieldOfView(), performer, true);
      frames.forEach((seen, hint) -> sample(seen, hint, learner));
      findings.figure("levelled_pitch_deg", performer.level().pitchDegrees());
      pose(frames, leadIn, out);
    }
    return performer.proportions().skeleton();
  }

  private void sample(Observation seen, float[] hint, BodyEstimator learner) {
    long stepUs = SAMPLE_US * Math.min(1 + samples / SAMPLES_PER_SLOWDOWN, MOST_SLOWDOWN);
    if (samples == 0 || seen.timestampUs() - sampledUs >= stepUs) {
      learner.estimate(seen, hint);
      sampledUs = seen.timestampUs();
      samples++;
    }
  }

  private void pose(OfflineDepthHints frames, LeadIn leadIn, Consumer<Pose> out) {
    BodyEstimator estimator = new BodyEstimator(settings.fieldOfView(), performer, false);
    JointLimits anatomy = new JointLimits(true);
    TwistShare twist = new TwistShare(settings.twistShare());
    OfflineFloor floor =
        new OfflineFloor(performer.proportions().skeleton(), pose -> out.accept(twist.apply(pose)));
    RtsSmoother<BodyEstimate> smoother =
        new RtsSmoother<>(
            SmoothingModels.archive(settings.strength()),
            smooth -> floor.accept(anatomy.pose(smooth)));
    frames.forEach(
        (seen, hint) -> {
          BodyEstimate estimate = leadIn.mark(estimator.estimate(seen, hint));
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
