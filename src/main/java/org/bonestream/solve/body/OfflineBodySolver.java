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
 * Solves a take by the live solver's steps, each with both past and future. The performer's
 * proportions and the camera's tilt are learned first, from a sample of the frames, and then hold
 * from start to end.
 */
final class OfflineBodySolver {
  /** The interval between sampled frames at the start of a take. */
  private static final long SAMPLE_INTERVAL_US = 95_000;

  /** After each run of this many samples, the interval grows by its initial length. */
  private static final int SAMPLES_PER_SLOWDOWN = 15;

  /** The interval grows to at most this multiple of its initial length. */
  private static final int MAX_SLOWDOWN = 5;

  private final SolveSettings settings;
  private final PerformerModel performer = PerformerModel.offline();
  private int sampleCount;
  private long lastSampleUs;

  OfflineBodySolver(SolveSettings settings) {
    this.settings = settings;
  }

  Skeleton solve(Iterable<Observation> take, Consumer<Pose> out, Findings findings) {
    LeadIn leadIn = new LeadIn(take, new ViewSpaceLandmarks(settings.fieldOfView()));
    try (OfflineDepthHints frames = new OfflineDepthHints()) {
      OfflineSideRepair.repair(leadIn, frames::add);
      frames.ask(settings);
      BodyEstimator learner = new BodyEstimator(settings.fieldOfView(), performer, true);
      frames.forEach((observation, hint) -> sample(observation, hint, learner));
      findings.metric("levelled_pitch_deg", performer.tilt().pitchDegrees());
      solvePoses(frames, leadIn, out);
    }
    return performer.proportions().skeleton();
  }

  private void sample(Observation observation, float[] hint, BodyEstimator learner) {
    long stepUs =
        SAMPLE_INTERVAL_US * Math.min(1 + sampleCount / SAMPLES_PER_SLOWDOWN, MAX_SLOWDOWN);
    if (sampleCount == 0 || observation.timestampUs() - lastSampleUs >= stepUs) {
      learner.estimate(observation, hint);
      lastSampleUs = observation.timestampUs();
      sampleCount++;
    }
  }

  private void solvePoses(OfflineDepthHints frames, LeadIn leadIn, Consumer<Pose> out) {
    BodyEstimator estimator = new BodyEstimator(settings.fieldOfView(), performer, false);
    JointLimits jointLimits = new JointLimits(true);
    TwistShare twist = new TwistShare(settings.twistShare());
    OfflineFloor floor =
        new OfflineFloor(performer.proportions().skeleton(), pose -> out.accept(twist.apply(pose)));
    RtsSmoother<BodyEstimate> smoother =
        new RtsSmoother<>(
            SmoothingModels.offline(settings.strength()),
            smoothed -> floor.accept(jointLimits.pose(smoothed)));
    frames.forEach(
        (observation, hint) -> {
          BodyEstimate estimate = leadIn.clearConfidence(estimator.estimate(observation, hint));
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
