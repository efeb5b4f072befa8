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

/** Turns each observation into the body that most likely caused it, before any smoothing. */
final class BodyEstimator implements Stateful {
  /** The first frame stands for this many seconds, and none for more than the second value. */
  private static final double FIRST_SECONDS = 1 / 30.0;

  private static final double LONGEST_SECONDS = 0.5;

  /** Tilt and bone lengths change slowly, so after the first second they are learned this often. */
  private static final double LEARNING_SECONDS = 0.09;

  /** How much of the prior's opinion on foot contact is believed. */
  private static final double CONTACT_SHARE = 0.7;

  /** How many metres MediaPipe's hip landmarks are before the joints. */
  private static final double HIP_LEAD = 0.025;

  /** How far the lifter's opinion of depth is taken over MediaPipe's. */
  private static final double HINT_SHARE = 0.65;

  /** How far triangulated limbs are taken as they are. */
  private static final double TRIANGULATED_SHARE = 0.9;

  /** How much triangulated shoulders say of where the hips are, beside the hips themselves. */
  private static final double SHOULDER_SHARE = 0.2;

  private final PerformerModel performer;
  private final boolean learning;
  private final ViewSpaceLandmarks sighting;
  private final Segments segments = new Segments();
  private final PriorCoding coding = new PriorCoding();
  private final Mlp.Runner levelNetwork = Prior.shipped().level().runner();
  private final Mlp.Runner poseNetwork = Prior.shipped().pose().runner();
  private final GeometricAxes plain;
  private final GapFiller gaps = new GapFiller();
  private final RootTracker whereabouts = new RootTracker();
  private final Vector3d[] axes = Vectors.array(BoneAxes.COUNT);
  private final Vector3d root = new Vector3d();
  private final Vector3d scratch = new Vector3d();
  private boolean started;
  private long timestampUs;
  private double age;
  private double unlearnedSeconds;

  /** Unless {@code learning}, the performer is known already and stays as it is. */
  BodyEstimator(double fieldOfView, PerformerModel performer, boolean learning) {
    this.performer = performer;
    this.learning = learning;
    sighting = new ViewSpaceLandmarks(fieldOfView);
    plain = new GeometricAxes(sighting, segments);
  }

  /** Takes an observation later than the last, and its {@code DepthHint}. */
  BodyEstimate estimate(Observation seen, float[] hint) {
    double seconds = started ? Math.max(1, seen.timestampUs() - timestampUs) / 1e6 : FIRST_SECONDS;
    started = true;
    timestampUs = seen.timestampUs();
    BodyEstimate estimate = new BodyEstimate(timestampUs);
    if (read(seen, hint) && solve(seconds, estimate)) {
      gaps.fill(sighting, segments, axes, seconds, estimate);
    } else {
      whereabouts.miss(seconds);
      gaps.fillUnseen(seconds, estimate);
    }
    whereabouts.fill(performer.level(), estimate);
    return estimate;
  }

  /** Returns whether there is a body in it. */
  private boolean read(Observation seen, float[] hint) {
    if (!sighting.load(seen)) {
      return false;
    }
    if (sighting.mediaPipeDepth) {
      sighting.takeHint(hint, HINT_SHARE * performer.roughness().detected());
    }
    return segments.measure(sighting, sighting.points);
  }

  /** Leaves the axes in the level space. Returns false if the body is not the performer's. */
  private boolean solve(double seconds, BodyEstimate estimate) {
    double lesson = lessonSeconds(seconds);
    if (learning) {
      performer.roughness().learn(sighting, segments, Math.min(seconds, LONGEST_SECONDS));
    }
    double mediaPipe = sighting.mediaPipeDepth ? performer.roughness().detected() : 0;
    coding.encode(sighting, segments, performer.proportions().build(), mediaPipe);
    if (learning && sighting.origin == Origin.STUDIO) {
      performer.level().forget();
    } else if (lesson > 0) {
      learnLevel(lesson);
    }
    float[] output = findAxes(seconds);
    boolean flat = sighting.pictured || mediaPipe > 0.5;
    performer.proportions().measure(segments, axes, flat);
    if (lesson > 0) {
      performer
          .proportions()
          .learn(lesson, sighting.depth == Depth.LIFTED ? 1 : mediaPipe, lowHips());
    }
    if (!whereabouts.follow(findRoot(), travel(), seconds, estimate)) {
      return false;
    }
    for (Vector3d axis : axes) {
      performer.level().levelling.transformUnit(sighting.view.transformUnit(axis));
    }
    estimate.planted[0] = CONTACT_SHARE * output[PriorCoding.CONTACTS];
    estimate.planted[1] = CONTACT_SHARE * output[PriorCoding.CONTACTS + 1];
    return true;
  }

  /** How many seconds this frame stands for in what is learned: mostly 0. */
  private double lessonSeconds(double seconds) {
    age += seconds;
    unlearnedSeconds += seconds;
    if (!learning || (age > 1 && unlearnedSeconds < LEARNING_SECONDS)) {
      return 0;
    }
    double lesson = Math.min(unlearnedSeconds, LONGEST_SECONDS);
    unlearnedSeconds = 0;
    return lesson;
  }

  private void learnLevel(double seconds) {
    PriorCoding.decodeUp(levelNetwork.apply(coding.forLevel(segments)), segments, scratch);
    // Balance shows best in a body that stands, and in all of it.
    double upright = Ramps.ramp(scratch.dot(segments.torso.getColumn(1, root)), 0.5, 1);
    double legs = segments.weight(Segment.LEFT_SHIN) + segments.weight(Segment.RIGHT_SHIN);
    double weight = upright * upright * segments.weight(Segment.TRUNK) * (0.1 + legs) / 2.1;
    performer.level().learn(sighting.view.transformUnit(scratch), seconds * weight);
  }

  /** Fills in the axes in the view's frame, and returns all that the prior said. */
  private float[] findAxes(double seconds) {
    sighting.view.transformInverseUnit(performer.level().up, scratch);
    float[] output = poseNetwork.apply(coding.forPose(segments, scratch));
    coding.decode(output, segments, axes);
    if (sighting.depth == Depth.TRIANGULATED) {
      plain.pullLimbs(axes, TRIANGULATED_SHARE);
    } else if (exactness() > 0) {
      plain.pull(axes, exactness(), seconds);
    }
    return output;
  }

  /** Lifting and triangulation make limbs alike, so for them that shows nothing. */
  private double exactness() {
    return sighting.depth == Depth.DETECTED ? performer.roughness().exactness() : 0;
  }

  /** How far the hip landmarks are MediaPipe's, which lie below and before the joints. */
  private double lowHips() {
    return sighting.layout.has(Trait.BLAZEPOSE_MODEL) ? 1 - exactness() : 0;
  }

  private RootMotionSource travel() {
    if (sighting.pictured) {
      return RootMotionSource.CAMERA;
    }
    return sighting.origin == Origin.HIPS ? RootMotionSource.NONE : RootMotionSource.MEASURED;
  }

  /** The middle of the hips in the source's frame. If they are hidden, the shoulders lead to it. */
  private Vector3d findRoot() {
    double size = sighting.pictured ? performer.proportions().size() : 1;
    root.zero();
    boolean hips = sighting.hasPair(Landmark.LEFT_HIP.ordinal());
    int left = Landmark.LEFT_SHOULDER.ordinal();
    double byShoulders =
        !hips
            ? 1
            : sighting.depth == Depth.TRIANGULATED && sighting.hasPair(left) ? SHOULDER_SHARE : 0;
    if (byShoulders > 0) {
      sighting.points[left].add(sighting.points[left + 1], root).mul(0.5);
      descend(BoneAxes.CHEST, Bone.LEFT_UPPER_ARM);
      descend(BoneAxes.SPINE, Bone.CHEST);
      descend(BoneAxes.HIPS, Bone.SPINE);
      root.mul(byShoulders);
    }
    double low = (1 - byShoulders) * lowHips();
    root.fma(Proportions.HIP_DROP * low, axes[BoneAxes.HIPS]);
    root.fma(-HIP_LEAD * low, axes[BoneAxes.HIPS + 1].cross(axes[BoneAxes.HIPS], scratch));
    return sighting.pictured
        ? sighting.view.transformUnit(root.sub(0, 0, sighting.distance / size))
        : root.add(sighting.centre);
  }

  /** Steps from a joint of the trunk down to its parent's, whose axes these are. */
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
    plain.transfer(io);
    gaps.transfer(io);
    whereabouts.transfer(io);
    started = io.flag(started);
    timestampUs = io.longInteger(timestampUs);
    age = io.number(age);
    unlearnedSeconds = io.number(unlearnedSeconds);
  }
}
