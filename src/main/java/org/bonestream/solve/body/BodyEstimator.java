package org.bonestream.solve.body;

import java.io.IOException;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout.Trait;
import org.bonestream.capture.Observation;
import org.bonestream.capture.Observation.Depth;
import org.bonestream.capture.Observation.Origin;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.body.segment.BoneAxes;
import org.bonestream.solve.body.segment.GeometricAxes;
import org.bonestream.solve.body.segment.Proportions;
import org.bonestream.solve.body.segment.Segment;
import org.bonestream.solve.body.segment.Segments;
import org.bonestream.solve.body.segment.ViewSpaceLandmarks;
import org.bonestream.solve.floor.RootMotionSource;
import org.bonestream.solve.net.Mlp;
import org.joml.Vector3d;

/**
 * Estimates the bone axes, the root and the foot contacts from each observation, before any
 * smoothing. The learned {@link Prior} corrects the measured axes, and an accurate source overrides
 * it through {@link GeometricAxes}. The method is our own.
 */
final class BodyEstimator implements Stateful {
  /** The time step assumed for the first frame. */
  private static final double FIRST_STEP_SECONDS = 1 / 30.0;

  /** The most time that one frame counts for when the {@link PerformerModel} is learned. */
  private static final double MAX_STEP_SECONDS = 0.5;

  /**
   * Tilt and bone lengths change slowly, so after the first second they are updated only this
   * often.
   */
  private static final double LEARNING_INTERVAL_SECONDS = 0.09;

  /** The factor on the prior's log odds of foot contact. */
  private static final double CONTACT_WEIGHT = 0.7;

  /** How far MediaPipe's hip landmarks are in front of the hip joints. */
  private static final double HIP_FORWARD_OFFSET_METERS = 0.025;

  /** The weight of the lifter's depth in its mean with MediaPipe's. */
  private static final double DEPTH_HINT_WEIGHT = 0.65;

  /** The weight of a triangulated limb's direction in its mean with the prior's. */
  private static final double TRIANGULATED_WEIGHT = 0.9;

  /** The weight of the root that triangulated shoulders imply, in its mean with the hips' own. */
  private static final double SHOULDER_WEIGHT = 0.2;

  private final PerformerModel performer;
  private final boolean learning;
  private final ViewSpaceLandmarks landmarks;
  private final Segments segments = new Segments();
  private final PriorCoding coding = new PriorCoding();
  private final Mlp.Runner levelNetwork = Prior.shipped().level().runner();
  private final Mlp.Runner poseNetwork = Prior.shipped().pose().runner();
  private final GeometricAxes geometricAxes;
  private final GapFiller gapFiller = new GapFiller();
  private final RootTracker rootTracker = new RootTracker();
  private final Vector3d[] axes = Vectors.array(BoneAxes.COUNT);
  private final Vector3d root = new Vector3d();
  private final Vector3d scratch = new Vector3d();
  private boolean started;
  private long timestampUs;
  private double ageSeconds;
  private double unlearnedSeconds;

  /** Unless {@code learning} is set, the performer's model is known already and stays as it is. */
  BodyEstimator(double fieldOfView, PerformerModel performer, boolean learning) {
    this.performer = performer;
    this.learning = learning;
    landmarks = new ViewSpaceLandmarks(fieldOfView);
    geometricAxes = new GeometricAxes(landmarks, segments);
  }

  /** Takes an observation later than the last, and its {@code DepthHint}. */
  BodyEstimate estimate(Observation observation, float[] hint) {
    double seconds =
        started ? Math.max(1, observation.timestampUs() - timestampUs) / 1e6 : FIRST_STEP_SECONDS;
    started = true;
    timestampUs = observation.timestampUs();
    BodyEstimate estimate = new BodyEstimate(timestampUs);
    if (read(observation, hint) && solve(seconds, estimate)) {
      gapFiller.fill(landmarks, segments, axes, seconds, estimate);
    } else {
      rootTracker.updateUnseen(seconds);
      gapFiller.fillUnseen(seconds, estimate);
    }
    rootTracker.fill(performer.tilt(), estimate);
    return estimate;
  }

  /** Loads and measures the observation. Returns whether there is a body in it. */
  private boolean read(Observation observation, float[] hint) {
    if (!landmarks.load(observation)) {
      return false;
    }
    if (landmarks.hasMediaPipeDepth()) {
      landmarks.applyDepthHint(hint, DEPTH_HINT_WEIGHT * performer.quality().detectorLikeness());
    }
    return segments.measure(landmarks);
  }

  /** Computes the axes in level space. Returns false if the body is taken for another person. */
  private boolean solve(double seconds, BodyEstimate estimate) {
    double learningStep = learningSeconds(seconds);
    if (learning) {
      performer.quality().learn(landmarks, segments, Math.min(seconds, MAX_STEP_SECONDS));
    }
    double mediaPipe = landmarks.hasMediaPipeDepth() ? performer.quality().detectorLikeness() : 0;
    coding.encode(landmarks, segments, performer.proportions().relativeLengths(), mediaPipe);
    if (learning && landmarks.origin() == Origin.STUDIO) {
      performer.tilt().reset();
    } else if (learningStep > 0) {
      learnTilt(learningStep);
    }
    float[] output = findAxes(seconds);
    boolean inPlaneOnly = landmarks.hasImage() || mediaPipe > 0.5;
    performer.proportions().measure(segments, axes, inPlaneOnly);
    if (learningStep > 0) {
      performer
          .proportions()
          .learn(
              learningStep, landmarks.depth() == Depth.LIFTED ? 1 : mediaPipe, hipOffsetWeight());
    }
    if (!rootTracker.update(findRoot(), rootMotion(), seconds, estimate)) {
      return false;
    }
    for (Vector3d axis : axes) {
      performer.tilt().cameraToLevel.transformUnit(landmarks.viewToCamera().transformUnit(axis));
    }
    estimate.contactLogOdds[0] = CONTACT_WEIGHT * output[PriorCoding.CONTACTS];
    estimate.contactLogOdds[1] = CONTACT_WEIGHT * output[PriorCoding.CONTACTS + 1];
    return true;
  }

  /**
   * The time that this frame counts for when the performer's model is learned. It is 0 for most
   * frames.
   */
  private double learningSeconds(double seconds) {
    ageSeconds += seconds;
    unlearnedSeconds += seconds;
    if (!learning || (ageSeconds > 1 && unlearnedSeconds < LEARNING_INTERVAL_SECONDS)) {
      return 0;
    }
    double learningStep = Math.min(unlearnedSeconds, MAX_STEP_SECONDS);
    unlearnedSeconds = 0;
    return learningStep;
  }

  private void learnTilt(double seconds) {
    PriorCoding.decodeUp(levelNetwork.apply(coding.forLevel(segments)), segments, scratch);
    // The vertical is best estimated from an upright body whose legs are visible.
    double upright = Ramps.ramp(scratch.dot(segments.torso().getColumn(1, root)), 0.5, 1);
    double shinWeight = segments.weight(Segment.LEFT_SHIN) + segments.weight(Segment.RIGHT_SHIN);
    double weight = upright * upright * segments.weight(Segment.TRUNK) * (0.1 + shinWeight) / 2.1;
    performer.tilt().learn(landmarks.viewToCamera().transformUnit(scratch), seconds * weight);
  }

  /** Fills in the axes in view space, and returns the pose network's whole output. */
  private float[] findAxes(double seconds) {
    landmarks.viewToCamera().transformInverseUnit(performer.tilt().up, scratch);
    float[] output = poseNetwork.apply(coding.forPose(segments, scratch));
    coding.decode(output, segments, axes);
    if (landmarks.depth() == Depth.TRIANGULATED) {
      geometricAxes.blendLongBones(axes, TRIANGULATED_WEIGHT);
    } else if (exactness() > 0) {
      geometricAxes.blend(axes, exactness(), seconds);
    }
    return output;
  }

  /**
   * From 0 to 1: how far the landmarks override the prior. Lifting and triangulation make left and
   * right limbs equally long, so for them that is no sign of accuracy.
   */
  private double exactness() {
    return landmarks.depth() == Depth.DETECTED ? performer.quality().exactness() : 0;
  }

  /**
   * From 0 to 1: how far the hip landmarks are MediaPipe's, which lie below and in front of the
   * joints.
   */
  private double hipOffsetWeight() {
    return landmarks.layout().has(Trait.BLAZEPOSE_MODEL) ? 1 - exactness() : 0;
  }

  private RootMotionSource rootMotion() {
    if (landmarks.hasImage()) {
      return RootMotionSource.CAMERA;
    }
    return landmarks.origin() == Origin.HIPS ? RootMotionSource.NONE : RootMotionSource.MEASURED;
  }

  /**
   * The middle of the hips in the source's space, in metres. If the hips are hidden, it is found
   * from the shoulders.
   */
  private Vector3d findRoot() {
    double size = landmarks.hasImage() ? performer.proportions().size() : 1;
    root.zero();
    boolean hasHips = landmarks.hasPair(Landmark.LEFT_HIP.ordinal());
    int left = Landmark.LEFT_SHOULDER.ordinal();
    double shoulderWeight =
        !hasHips
            ? 1
            : landmarks.depth() == Depth.TRIANGULATED && landmarks.hasPair(left)
                ? SHOULDER_WEIGHT
                : 0;
    if (shoulderWeight > 0) {
      landmarks.point(left).add(landmarks.point(left + 1), root).mul(0.5);
      descend(BoneAxes.CHEST, Bone.LEFT_UPPER_ARM);
      descend(BoneAxes.SPINE, Bone.CHEST);
      descend(BoneAxes.HIPS, Bone.SPINE);
      root.mul(shoulderWeight);
    }
    double offsetWeight = (1 - shoulderWeight) * hipOffsetWeight();
    root.fma(Proportions.HIP_DOWN_OFFSET_METERS * offsetWeight, axes[BoneAxes.HIPS]);
    root.fma(
        -HIP_FORWARD_OFFSET_METERS * offsetWeight,
        axes[BoneAxes.HIPS + 1].cross(axes[BoneAxes.HIPS], scratch));
    return landmarks.hasImage()
        ? landmarks.viewToCamera().transformUnit(root.sub(0, 0, landmarks.distance() / size))
        : root.add(landmarks.center());
  }

  /**
   * Moves the root from a joint of the trunk down to its parent's joint. {@code parentAxes} is the
   * index of the parent's first axis.
   */
  private void descend(int parentAxes, Bone joint) {
    Skeleton skeleton = performer.proportions().skeleton();
    skeleton.offset(joint.ordinal(), scratch);
    double forward = scratch.z;
    root.fma(-scratch.y, axes[parentAxes]);
    root.fma(-forward, axes[parentAxes + 1].cross(axes[parentAxes], scratch));
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    performer.transfer(io);
    geometricAxes.transfer(io);
    gapFiller.transfer(io);
    rootTracker.transfer(io);
    started = io.flag(started);
    timestampUs = io.longInteger(timestampUs);
    ageSeconds = io.number(ageSeconds);
    unlearnedSeconds = io.number(unlearnedSeconds);
  }
}
