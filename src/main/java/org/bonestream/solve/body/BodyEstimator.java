package org.bonestream.solve.body;

import java.io.IOException;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Observation.Depth;
import org.bonestream.capture.Observation.Origin;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Vectors;
import org.bonestream.skeleton.Bone;
import org.bonestream.solve.body.model.PoseOutputs;
import org.bonestream.solve.body.root.RootEvidence;
import org.bonestream.solve.body.root.RootSource;
import org.bonestream.solve.body.segment.BoneAxes;
import org.bonestream.solve.body.segment.GeometricAxes;
import org.bonestream.solve.body.segment.Proportions;
import org.bonestream.solve.body.segment.Reprojection;
import org.bonestream.solve.body.segment.Segments;
import org.bonestream.solve.body.segment.ViewSpaceLandmarks;
import org.bonestream.solve.floor.ContactEvidence;
import org.bonestream.solve.floor.ContactJoint;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Estimates the bone axes, the root and the contacts of each frame, before any smoothing. They come
 * from the pose model, and an accurate source overrides it through {@link GeometricAxes}. The
 * method is our own.
 */
final class BodyEstimator implements Stateful {
  /** The most time that one frame counts for when the {@link PerformerModel} is learned. */
  private static final double MAX_STEP_SECONDS = 0.5;

  /** The usual expected error of a limb's direction. */
  private static final double USUAL_ERROR_RADIANS = 0.2;

  /** The model's log odds of resting are too timid by this factor. */
  private static final double STILL_GAIN = 1.5;

  /** The weight of a triangulated limb's direction in its mean with the model's. */
  private static final double TRIANGULATED_WEIGHT = 0.6;

  /** The weight of the image against a direction with the usual error. */
  private static final double IMAGE_WEIGHT = 1.2;

  private static final double LEARNING_IMAGE_WEIGHT = 0.8;

  /** The share of a frame's own tilt that is taken for the body's. */
  private static final double BODY_TILT_SHARE = 0.6;

  /** The least error of a camera's distance, as a fraction of it. */
  private static final double MIN_RANGE_ERROR = 0.012;

  /** How far a noisy joint's own speed and height count for contact. */
  private static final double MIN_POSE_WEIGHT = 0.15;

  private final PerformerModel performer;
  private final boolean learning;
  private final Segments segments;
  private final ViewSpaceLandmarks landmarks;
  private final GeometricAxes geometricAxes;
  private final GapFiller gapFiller = new GapFiller();
  private final Vector3d[] axes = Vectors.array(BoneAxes.COUNT);
  private boolean started;
  private long timestampUs;

  /** Unless {@code learning} is set, the performer's model is known already and stays as it is. */
  BodyEstimator(Segments segments, PerformerModel performer, boolean learning) {
    this.segments = segments;
    this.performer = performer;
    this.learning = learning;
    landmarks = segments.landmarks();
    geometricAxes = new GeometricAxes(segments);
  }

  /** Takes a frame later than the last. */
  BodyEstimate estimate(ModelledFrame frame) {
    long nowUs = frame.observation().timestampUs();
    double seconds =
        started ? Math.max(1, nowUs - timestampUs) / 1e6 : FrameEncoder.FIRST_STEP_SECONDS;
    started = true;
    timestampUs = nowUs;
    PoseOutputs outputs = frame.outputs();
    if (outputs == null || !segments.measure(frame.observation())) {
      ContactEvidence none =
          ContactEvidence.ofFeet(
              -ContactEvidence.CERTAIN_LOG_ODDS, -ContactEvidence.CERTAIN_LOG_ODDS);
      BodyEstimate estimate =
          new BodyEstimate(
              nowUs,
              new RootEvidence(
                  RootSource.NONE, new Vector3d(), 0, cameraToLevel(), 0, none, frame.cut()));
      gapFiller.fillUnseen(seconds, estimate);
      return estimate;
    }
    double learningSeconds = Math.min(seconds, MAX_STEP_SECONDS);
    if (learning && landmarks.hasWorld()) {
      performer.quality().learn(segments, learningSeconds);
    }
    findAxes(outputs, seconds);
    double mediaPipe = landmarks.hasMediaPipeDepth() ? performer.quality().detectorLikeness() : 0;
    performer.proportions().measure(segments, axes, landmarks.hasImage() || mediaPipe > 0.5);
    Vector3d up =
        landmarks
            .viewToCamera()
            .transformUnit(
                Vectors.normalizeOrUp(outputs.direction(PoseOutputs.UP, new Vector3d())));
    if (learning) {
      performer.proportions().learn(learningSeconds, landmarks.hasWorld() ? mediaPipe : 1);
      // Without the legs, a lean of the body looks the same as a tilt of the camera.
      learnTilt(
          up,
          outputs.error(PoseOutputs.UP),
          learningSeconds * (1 - GapFiller.hiddenLegs(segments, axes)));
    }
    if (landmarks.hasImage() && exactness() == 0) {
      Reprojection.refine(
          segments, performer.proportions(), axes, axis -> imageWeight(outputs.error(axis)));
    }
    levelAxes(up);
    double hiddenLegs = GapFiller.hiddenLegs(segments, axes);
    BodyEstimate estimate =
        new BodyEstimate(
            nowUs,
            new RootEvidence(
                FrameEncoder.rootSource(landmarks),
                findRoot(outputs),
                rangeError(outputs),
                cameraToLevel(),
                outputs.groundedLogOdds() + hiddenLegs * ContactEvidence.CERTAIN_LOG_ODDS,
                contacts(outputs, hiddenLegs),
                frame.cut()));
    gapFiller.fill(segments, axes, outputs, exactness(), seconds, estimate);
    return estimate;
  }

  /**
   * How far the image counts against a direction with this expected error. It counts for less while
   * the bones' lengths are still being learned.
   */
  private double imageWeight(double error) {
    double ratio = error / USUAL_ERROR_RADIANS;
    return learning ? LEARNING_IMAGE_WEIGHT : IMAGE_WEIGHT * ratio * ratio * ratio;
  }

  private Quaterniond cameraToLevel() {
    return new Quaterniond(performer.tilt().cameraToLevel());
  }

  /** Fills in the axes in view space. */
  private void findAxes(PoseOutputs outputs, double seconds) {
    for (int i = 0; i < BoneAxes.COUNT; i++) {
      Vectors.normalizeOrUp(outputs.direction(i, axes[i]));
    }
    if (landmarks.observation().depth() == Depth.TRIANGULATED) {
      geometricAxes.blendLongBones(axes, TRIANGULATED_WEIGHT);
    } else if (exactness() > 0) {
      geometricAxes.blend(axes, exactness(), seconds);
    }
  }

  private void learnTilt(Vector3d up, double error, double seconds) {
    if (landmarks.observation().origin() == Origin.STUDIO) {
      performer.tilt().reset();
    } else {
      double ratio = 0.1 / (error + 0.02);
      performer.tilt().learn(up, ratio * ratio, seconds);
    }
  }

  /**
   * Takes the axes to level space. The model knows better how a body stands to gravity than to the
   * camera, so where a frame's own way up differs from the take's, part of that is taken for an
   * error of the whole body.
   */
  private void levelAxes(Vector3d frameUp) {
    Quaterniond toLevel = cameraToLevel();
    Vector3d up = toLevel.transformUnit(frameUp, new Vector3d());
    double share = (1 - precision()) * BODY_TILT_SHARE;
    toLevel
        .premul(
            new Quaterniond(-share * up.z, 0, share * up.x, 2.001 - share * (1 - up.y)).normalize())
        .mul(landmarks.viewToCamera());
    for (Vector3d axis : axes) {
      toLevel.transformUnit(axis);
    }
  }

  /**
   * From 0 to 1: how far the landmarks override the model. Triangulation makes left and right limbs
   * equally long, so there that is no sign of accuracy.
   */
  private double exactness() {
    return landmarks.observation().depth() == Depth.DETECTED ? performer.quality().exactness() : 0;
  }

  /** From 0 to 1: how far depth was truly measured. */
  private double precision() {
    return landmarks.observation().depth() == Depth.TRIANGULATED ? 1 : exactness();
  }

  /** The middle of the hip joints in the source's space, in the skeleton's metres. */
  private Vector3d findRoot(PoseOutputs outputs) {
    Proportions proportions = performer.proportions();
    double exactness = landmarks.hasPair(Landmark.LEFT_HIP.ordinal()) ? exactness() : 0;
    Vector3d root = outputs.root(segments).mul(1 - exactness);
    if (landmarks.hasImage()) {
      root.mul(proportions.scale())
          .sub(0, 0, exactness * landmarks.distance() / proportions.size());
      landmarks.viewToCamera().transformUnit(root);
    } else {
      root.mul(segments.size()).add(landmarks.center());
    }
    return root.mul(proportions.heightFactor());
  }

  private double rangeError(PoseOutputs outputs) {
    return Math.max(MIN_RANGE_ERROR, (1 - exactness()) * outputs.rangeError());
  }

  /** Hidden legs move with the body, and must not be locked to the floor. */
  private ContactEvidence contacts(PoseOutputs outputs, double hiddenLegs) {
    double[] still = new double[ContactJoint.COUNT];
    double[] touching = new double[ContactJoint.COUNT];
    for (ContactJoint joint : ContactJoint.ALL) {
      int i = joint.ordinal();
      boolean leg = joint.bone != Bone.HIPS.ordinal() && joint.bone < Bone.SPINE.ordinal();
      still[i] =
          STILL_GAIN * outputs.stillLogOdds(i)
              - (leg ? hiddenLegs * ContactEvidence.CERTAIN_LOG_ODDS : 0);
      touching[i] = outputs.touchingLogOdds(i) + (joint.isFoot() ? 2 * precision() : 0);
    }
    return new ContactEvidence(
        still, touching, Math.max(precision() + exactness(), MIN_POSE_WEIGHT));
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    performer.transfer(io);
    geometricAxes.transfer(io);
    gapFiller.transfer(io);
    started = io.flag(started);
    timestampUs = io.longInteger(timestampUs);
  }
}
