package org.bonestream.solve.body;

import java.io.IOException;
import java.util.Arrays;
import org.bonestream.capture.Layout.Trait;
import org.bonestream.capture.Observation.Depth;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Ramps;
import org.bonestream.skeleton.Bone;
import org.bonestream.solve.body.segment.BoneAxes;
import org.bonestream.solve.body.segment.Segment;
import org.bonestream.solve.body.segment.Segments;
import org.bonestream.solve.body.segment.ViewSpaceLandmarks;
import org.bonestream.solve.floor.UngroundedPose;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Gives each axis its weight for smoothing, and a fallback value when it was not observed. In a
 * short gap the fallback has almost no weight, so the smoother bridges the gap. In a long gap its
 * weight grows, and the body eases to it.
 */
final class GapFiller implements Stateful {
  /** The weight of a missing measurement. It is above 0 because the filters divide by it. */
  static final double MIN_WEIGHT = 1e-7;

  /** The fallback starts to gain weight after a gap of this length. */
  private static final double SHORT_GAP_SECONDS = 0.35;

  /** The fallback has its full weight after a gap of this length. */
  private static final double LONG_GAP_SECONDS = 1.5;

  /** The fallback's full weight, where a usual measurement has 1. */
  static final double FALLBACK_WEIGHT = 0.05;

  /** The noise of a limb from a single camera over that of a triangulated one. */
  private static final double TRIANGULATED_RELIABILITY = 1.5;

  /** The highest confidence of a bone whose depth was only inferred. */
  private static final double MAX_LIFTED_CONFIDENCE = 0.45;

  /** The sine of half the angle by which a relaxed arm hangs below the T-pose. */
  private static final double RELAXED_SHOULDER_SINE = 0.64;

  /** The tangent of half a relaxed elbow's bend. */
  private static final double RELAXED_ELBOW_TANGENT = 0.15;

  /** The segment whose visibility is each bone's confidence. */
  private static final Segment[] SEGMENT_OF_BONE = {
    Segment.HIPS,
    Segment.RIGHT_THIGH,
    Segment.RIGHT_SHIN,
    Segment.RIGHT_SOLE,
    Segment.LEFT_THIGH,
    Segment.LEFT_SHIN,
    Segment.LEFT_SOLE,
    Segment.TRUNK,
    Segment.SHOULDERS,
    Segment.THROAT,
    Segment.THROAT,
    Segment.LEFT_UPPER_ARM,
    Segment.LEFT_FOREARM,
    Segment.LEFT_HAND,
    Segment.RIGHT_UPPER_ARM,
    Segment.RIGHT_FOREARM,
    Segment.RIGHT_HAND
  };

  /** The axes of a body that stands relaxed and faces +Z. */
  private static final Vector3d[] RELAXED_AXES = relaxedAxes();

  private final double[] unseenSeconds = new double[BoneAxes.COUNT];
  private final Quaterniond heading = new Quaterniond();
  private final Vector3d scratch = new Vector3d();

  GapFiller() {
    Arrays.fill(unseenSeconds, LONG_GAP_SECONDS);
  }

  private static Vector3d[] relaxedAxes() {
    Quaterniond[] world = new Quaterniond[Bone.COUNT];
    Arrays.setAll(world, bone -> new Quaterniond());
    for (int side = 0; side < 2; side++) {
      int arm = BoneAxes.bone(BoneAxes.arm(side));
      int inwards = 2 * side - 1;
      world[arm].set(
          0,
          0,
          inwards * RELAXED_SHOULDER_SINE,
          Math.sqrt(1 - RELAXED_SHOULDER_SINE * RELAXED_SHOULDER_SINE));
      world[arm].mul(0, inwards * RELAXED_ELBOW_TANGENT, 0, 1, world[arm + 1]).normalize();
      world[arm + 2].set(world[arm + 1]);
    }
    Vector3d[] axes = new Vector3d[BoneAxes.COUNT];
    Arrays.setAll(axes, i -> BoneAxes.rotated(i, world[BoneAxes.bone(i)], new Vector3d()));
    return axes;
  }

  /**
   * Fills in the axes of a frame with nobody in it: a relaxed standing pose with the last heading.
   */
  void fillUnseen(double seconds, BodyEstimate estimate) {
    for (int i = 0; i < BoneAxes.COUNT; i++) {
      estimate.set(i, heading.transformUnit(RELAXED_AXES[i], scratch), weight(i, 0, seconds));
    }
  }

  /** Fills in the axes, which are given in level space, and each bone's confidence. */
  void fill(
      ViewSpaceLandmarks landmarks,
      Segments segments,
      Vector3d[] axes,
      double seconds,
      BodyEstimate estimate) {
    updateHeading(axes[BoneAxes.HIPS + 1]);
    double thighWeight =
        Math.max(segments.weight(Segment.LEFT_THIGH), segments.weight(Segment.RIGHT_THIGH));
    for (int i = BoneAxes.leg(0); thighWeight < 1 && i < BoneAxes.COUNT; i++) {
      axes[i].lerp(heading.transformUnit(RELAXED_AXES[i], scratch), 1 - thighWeight);
    }
    for (int side = 0; side < 2; side++) {
      // Unseen legs move with the body, and must not be locked to the floor.
      estimate.contactLogOdds[side] -= (1 - thighWeight) * UngroundedPose.CERTAIN_LOG_ODDS;
    }
    estimate.twistless = landmarks.layout().has(Trait.NO_TWIST);
    for (int i = 0; i < BoneAxes.COUNT; i++) {
      double reliability = i < BoneAxes.LIMBS ? 1 : segments.reliability(requiredSegment(i));
      boolean triangulated = landmarks.depth() == Depth.TRIANGULATED && BoneAxes.isLong(i);
      estimate.set(
          i,
          axes[i],
          weight(i, triangulated ? TRIANGULATED_RELIABILITY * reliability : reliability, seconds));
    }
    double maxConfidence = landmarks.depth() == Depth.LIFTED ? MAX_LIFTED_CONFIDENCE : 1;
    for (int bone = 0; bone < Bone.COUNT; bone++) {
      estimate.confidence[bone] =
          (float) Math.min(maxConfidence, segments.visibility(SEGMENT_OF_BONE[bone]));
    }
  }

  /** Takes the heading from the hips' +X axis, unless that is nearly vertical. */
  private void updateHeading(Vector3d left) {
    double horizontal = Math.sqrt(left.x * left.x + left.z * left.z);
    if (horizontal > 0.3) {
      heading.set(0, -left.z, 0, horizontal + left.x);
      if (heading.lengthSquared() < 1e-12) {
        heading.set(0, 1, 0, 0);
      }
      heading.normalize();
    }
  }

  /**
   * The segment without which a limb's axis is a guess. A hand or foot needs only the bone above
   * it.
   */
  private static Segment requiredSegment(int axis) {
    int part = (axis - BoneAxes.LIMBS) % BoneAxes.PER_LIMB;
    return SEGMENT_OF_BONE[BoneAxes.bone(axis - part) + (part == BoneAxes.UPPER ? 0 : 1)];
  }

  private double weight(int axis, double reliability, double seconds) {
    unseenSeconds[axis] =
        reliability > 0 ? 0 : Math.min(unseenSeconds[axis] + seconds, LONG_GAP_SECONDS);
    double fallback = Ramps.ramp(unseenSeconds[axis], SHORT_GAP_SECONDS, LONG_GAP_SECONDS);
    return MIN_WEIGHT
        + reliability * reliability
        + FALLBACK_WEIGHT * fallback * fallback * fallback * fallback;
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.numbers(unseenSeconds);
    heading.set(0, io.number(heading.y), 0, io.number(heading.w));
  }
}
