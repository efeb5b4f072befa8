package org.bonestream.solve.body;

import java.io.IOException;
import java.util.Arrays;
import org.bonestream.capture.Layout.Trait;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Ramps;
import org.bonestream.skeleton.Bone;
import org.bonestream.solve.body.model.PoseOutputs;
import org.bonestream.solve.body.segment.BoneAxes;
import org.bonestream.solve.body.segment.Segment;
import org.bonestream.solve.body.segment.Segments;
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

  /** A bone whose axes have this expected error, in radians, has a confidence of one half. */
  private static final double HALF_CONFIDENCE_RADIANS = 0.4;

  /** An axis's reliability for smoothing is the first of these, over its error plus the second. */
  private static final double RELIABILITY_RADIANS = 0.6;

  private static final double ERROR_FLOOR_RADIANS = 0.2;

  /** Thighs with a lower visibility begin to count as out of view. */
  private static final double HIDDEN_LEG_VISIBILITY = 0.1;

  /** The sine of half the angle by which a relaxed arm hangs below the T-pose. */
  private static final double RELAXED_SHOULDER_SINE = 0.64;

  /** The tangent of half a relaxed elbow's bend. */
  private static final double RELAXED_ELBOW_TANGENT = 0.15;

  /** The segment whose visibility limits each bone's confidence. */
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

  /**
   * From 0 to 1: how surely an upright body's legs are out of view, as at a desk. The axes are in
   * level space.
   */
  static double hiddenLegs(Segments segments, Vector3d[] axes) {
    double visibility =
        Math.max(segments.visibility(Segment.LEFT_THIGH), segments.visibility(Segment.RIGHT_THIGH));
    return Ramps.ramp(visibility, HIDDEN_LEG_VISIBILITY, HIDDEN_LEG_VISIBILITY / 4)
        * (visibility == 0 ? 1 : Ramps.ramp(axes[BoneAxes.SPINE].y, 0.4, 0.7));
  }

  /** Fills in the axes, which are given in level space, and each bone's confidence. */
  void fill(
      Segments segments,
      Vector3d[] axes,
      PoseOutputs outputs,
      double exactness,
      double seconds,
      BodyEstimate estimate) {
    updateHeading(axes[BoneAxes.HIPS + 1]);
    double hiddenLegs = hiddenLegs(segments, axes);
    for (int i = BoneAxes.leg(0); hiddenLegs > 0 && i < BoneAxes.COUNT; i++) {
      axes[i].lerp(heading.transformUnit(RELAXED_AXES[i], scratch), hiddenLegs);
    }
    estimate.twistless = segments.landmarks().observation().layout().has(Trait.NO_TWIST);
    double[] errors = new double[Bone.COUNT];
    for (int i = 0; i < BoneAxes.COUNT; i++) {
      boolean seen = i < BoneAxes.LIMBS || segments.visibility(requiredSegment(i)) > 0;
      double error = outputs.error(i);
      double reliability =
          exactness + (1 - exactness) * RELIABILITY_RADIANS / (error + ERROR_FLOOR_RADIANS);
      estimate.set(i, axes[i], weight(i, seen ? reliability : 0, seconds));
      errors[BoneAxes.bone(i)] += error / 2;
      if (i >= BoneAxes.LIMBS && (i - BoneAxes.LIMBS) % BoneAxes.PER_LIMB == BoneAxes.HINGE) {
        errors[BoneAxes.bone(i) + 1] += error / 2;
      }
    }
    for (int bone = 0; bone < Bone.COUNT; bone++) {
      double ratio = (1 - exactness) * errors[bone] / HALF_CONFIDENCE_RADIANS;
      estimate.confidence[bone] =
          (float) Math.min(1 / (1 + ratio * ratio), segments.visibility(SEGMENT_OF_BONE[bone]));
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
