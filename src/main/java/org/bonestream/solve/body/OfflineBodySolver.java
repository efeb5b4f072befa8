package org.bonestream.solve.body;

import java.util.function.Consumer;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Observation;
import org.bonestream.capture.Observation.Depth;
import org.bonestream.common.state.Spool;
import org.bonestream.filter.RtsSmoother;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.SolveSettings;
import org.bonestream.solve.body.model.PoseModel;
import org.bonestream.solve.body.model.PoseOutputs;
import org.bonestream.solve.body.root.RootSmoother;
import org.bonestream.solve.body.root.RootSource;
import org.bonestream.solve.body.root.SingleViewCalibration;
import org.bonestream.solve.body.root.SingleViewCalibration.CameraCorrection;
import org.bonestream.solve.body.segment.Segments;
import org.bonestream.solve.body.segment.ViewSpaceLandmarks;
import org.bonestream.solve.body.sides.OfflineSideRepair;
import org.bonestream.solve.floor.OfflineFloor;
import org.joml.Vector3d;

/**
 * Solves a take by the live solver's steps, each with both past and future. The performer's
 * proportions, the camera's tilt and its lens are found first, and then hold from start to end.
 */
final class OfflineBodySolver {
  /** The interval between the frames from which the performer and the tilt are learned. */
  private static final long SAMPLE_INTERVAL_US = 95_000;

  /** The model runs again if the focal length proves wrong by more than this fraction. */
  private static final double MAX_FOCAL_ERROR = 0.1;

  private static final int MAX_ROUNDS = 3;

  private final SolveSettings settings;
  private final PoseModel model;
  private final FieldOfView lens;

  OfflineBodySolver(SolveSettings settings, PoseModel model, FieldOfView lens) {
    this.settings = settings;
    this.model = model;
    this.lens = lens;
  }

  Skeleton solve(Iterable<Observation> take, Consumer<Pose> out, Findings findings) {
    LeadIn leadIn = new LeadIn(take, new ViewSpaceLandmarks(lens));
    try (Spool<Observation> repaired = new Spool<>(Observation.CODEC)) {
      OfflineSideRepair.repair(leadIn, repaired::add);
      for (int round = 1; ; round++) {
        try (Spool<ModelledFrame> frames = new Spool<>(ModelledFrame.CODEC)) {
          TwoSidedPass.run(repaired, new FrameEncoder(newSegments()), model, frames::add);
          PerformerModel performer = learnPerformer(frames, findings);
          if (findCamera(frames, performer, round == MAX_ROUNDS, findings)) {
            findings.metric("levelled_pitch_deg", performer.tilt().pitchDegrees());
            solvePoses(frames, performer, leadIn, out);
            return performer.proportions().skeleton();
          }
        }
      }
    }
  }

  private Segments newSegments() {
    return new Segments(new ViewSpaceLandmarks(lens));
  }

  private PerformerModel learnPerformer(Iterable<ModelledFrame> frames, Findings findings) {
    PerformerModel performer = PerformerModel.offline(settings.height());
    BodyEstimator learner = new BodyEstimator(newSegments(), performer, true);
    long count = 0;
    long lifted = 0;
    long lastUs = 0;
    for (ModelledFrame frame : frames) {
      if (count++ == 0 || frame.observation().timestampUs() - lastUs >= SAMPLE_INTERVAL_US) {
        learner.estimate(frame);
        lastUs = frame.observation().timestampUs();
      }
      lifted += frame.outputs() != null && frame.observation().depth() == Depth.NONE ? 1 : 0;
    }
    if (lifted > 0) {
      findings.metric("lifted_percent", 100.0 * lifted / count);
    }
    return performer;
  }

  /**
   * Corrects a single camera's lens and tilt by the performer's path. Returns false if the lens
   * changed so much that the model should see the take again.
   */
  private boolean findCamera(
      Iterable<ModelledFrame> frames,
      PerformerModel performer,
      boolean lastRound,
      Findings findings) {
    BodyEstimator estimator = new BodyEstimator(newSegments(), performer, false);
    JointLimits jointLimits = new JointLimits(false);
    SingleViewCalibration calibration = new SingleViewCalibration();
    Observation filmed = null;
    for (ModelledFrame frame : frames) {
      PoseOutputs outputs = frame.outputs();
      if (outputs == null) {
        continue;
      }
      BodyEstimate estimate = estimator.estimate(frame);
      if (estimate.root.source() == RootSource.CAMERA) {
        filmed = frame.observation();
        estimate.skipSmoothing();
        calibration.accept(
            jointLimits.pose(estimate),
            performer.proportions().skeleton(),
            estimate.root,
            outputs.direction(PoseOutputs.UP, new Vector3d()),
            performer.quality().exactness());
      }
    }
    if (filmed == null) {
      return true;
    }
    CameraCorrection found = lens.correct(filmed, calibration);
    if (!lastRound && Math.abs(found.logFocal()) > MAX_FOCAL_ERROR) {
      return false;
    }
    performer.tilt().correct(found.tilt());
    lens.report(filmed, found.logFocalDeviation(), findings);
    return true;
  }

  private void solvePoses(
      Iterable<ModelledFrame> frames, PerformerModel performer, LeadIn leadIn, Consumer<Pose> out) {
    Skeleton skeleton = performer.proportions().skeleton();
    BodyEstimator estimator = new BodyEstimator(newSegments(), performer, false);
    JointLimits jointLimits = new JointLimits(true);
    TwistShare twist = new TwistShare(settings.twistShare());
    OfflineFloor floor = new OfflineFloor(skeleton, pose -> out.accept(twist.apply(pose)));
    RootSmoother root = new RootSmoother(skeleton, settings.strength(), floor);
    RtsSmoother<BodyEstimate> smoother =
        new RtsSmoother<>(
            SmoothingModels.offline(settings.strength()),
            smoothed -> root.accept(jointLimits.pose(smoothed), smoothed.root));
    Runnable end =
        () -> {
          smoother.end();
          root.end();
          floor.end();
        };
    for (ModelledFrame frame : frames) {
      if (frame.cut()) {
        end.run();
      }
      smoother.accept(leadIn.clearConfidence(estimator.estimate(frame)));
    }
    end.run();
  }
}
