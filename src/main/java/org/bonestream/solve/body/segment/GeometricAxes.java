package org.bonestream.solve.body.segment;

import java.io.IOException;
import org.bonestream.capture.Layout.Trait;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
import org.joml.Vector3d;

/**
 * Computes bone axes from the landmarks by geometry alone, for sources that are accurate enough to
 * need no model, and blends them into the pose model's axes.
 */
public final class GeometricAxes implements Stateful {
  /** How far the line from the ears to the nose points down when the head is level. */
  private static final double FACE_PITCH_RADIANS = Math.toRadians(15);

  /**
   * How far the line from heel to toe points down on a flat foot. MediaPipe's heel is well above
   * the floor.
   */
  private static final double MEDIAPIPE_SOLE_PITCH_RADIANS = Math.toRadians(20);

  /** The same angle for other layouts. */
  private static final double SOLE_PITCH_RADIANS = Math.toRadians(5);

  /** How far the neck is along the way from the chest's rotation to the head's. */
  private static final double NECK_FRACTION = 0.4;

  /** A limb whose bend has a smaller sine than this shows no plane, and keeps its default hinge. */
  private static final double STRAIGHT_SINE = 0.08;

  /** A limb whose bend has a larger sine than this takes its hinge from its own plane alone. */
  private static final double BENT_SINE = 0.25;

  /**
   * A bend against the default hinge counts as hyperextension until its sine is this much larger.
   */
  private static final double HYPEREXTENSION_SINE = 0.2;

  /** The time constant with which a straight limb returns from its last roll to the default. */
  private static final double ROLL_MEMORY_SECONDS = 2;

  /** The cosine and sine of each limb's roll from its default hinge. */
  private final double[] rolls = {1, 0, 1, 0, 1, 0, 1, 0};

  /** The fraction of the remembered roll that is lost in this frame. */
  private double rollDecay;

  private final ViewSpaceLandmarks landmarks;
  private final Segments segments;
  private final Vector3d first = new Vector3d();
  private final Vector3d second = new Vector3d();
  private final Vector3d third = new Vector3d();

  public GeometricAxes(Segments segments) {
    landmarks = segments.landmarks();
    this.segments = segments;
  }

  /** Blends the axes, in view space, this fraction of the way to what the landmarks show. */
  public void blend(Vector3d[] axes, double fraction, double seconds) {
    rollDecay = Ramps.lagFraction(seconds, ROLL_MEMORY_SECONDS);
    blendTrunk(axes, fraction);
    for (int side = 0; side < 2; side++) {
      int arm = BoneAxes.arm(side);
      blendLimb(
          axes,
          arm,
          Segment.LEFT_UPPER_ARM.onSide(side),
          Segment.LEFT_FOREARM.onSide(side),
          fraction);
      blend(axes[arm + BoneAxes.TIP], Segment.LEFT_HAND.onSide(side), fraction);
      blend(axes[arm + BoneAxes.ROLL], Segment.LEFT_KNUCKLES.onSide(side), fraction);
      blendFoot(axes, side, fraction);
      blendLimb(
          axes,
          BoneAxes.leg(side),
          Segment.LEFT_THIGH.onSide(side),
          Segment.LEFT_SHIN.onSide(side),
          fraction);
    }
  }

  /** Blends only the eight long bones, each in proportion to its visibility. */
  public void blendLongBones(Vector3d[] axes, double fraction) {
    for (int i = Segment.LEFT_UPPER_ARM.ordinal(); i <= Segment.RIGHT_SHIN.ordinal(); i++) {
      Segment segment = Segment.ALL.get(i);
      blend(axes[segment.axis()], segment, fraction * segments.visibility(segment));
    }
  }

  private void blendTrunk(Vector3d[] axes, double fraction) {
    blend(axes[BoneAxes.HIPS], Segment.TRUNK, fraction);
    blend(axes[BoneAxes.HIPS + 1], Segment.HIPS, fraction);
    blend(axes[BoneAxes.CHEST], Segment.TRUNK, fraction);
    blend(axes[BoneAxes.CHEST + 1], Segment.SHOULDERS, fraction);
    double faceWeight = fraction * segments.weight(Segment.FACE);
    blend(axes[BoneAxes.HEAD + 1], Segment.EARS, fraction);
    direction(Segment.FACE, first).cross(direction(Segment.EARS, second), third);
    blendTowards(axes[BoneAxes.HEAD], tilt(third, first, -FACE_PITCH_RADIANS), faceWeight);
    for (int i = 0; i < 2; i++) {
      blendTowards(
          axes[BoneAxes.SPINE + i],
          axes[BoneAxes.HIPS + i].lerp(axes[BoneAxes.CHEST + i], 0.5, first),
          fraction);
      blendTowards(
          axes[BoneAxes.NECK + i],
          axes[BoneAxes.CHEST + i].lerp(axes[BoneAxes.HEAD + i], NECK_FRACTION, first),
          faceWeight);
    }
  }

  private void blendLimb(Vector3d[] axes, int limb, Segment upper, Segment lower, double fraction) {
    blend(axes[limb + BoneAxes.UPPER], upper, fraction);
    blend(axes[limb + BoneAxes.LOWER], lower, fraction);
    Vector3d neutral =
        Vectors.orthonormalize(defaultHinge(axes, limb, second), axes[limb + BoneAxes.UPPER]);
    Vector3d sideways = axes[limb + BoneAxes.UPPER].cross(neutral, third);
    int at = 2 * (limb - BoneAxes.LIMBS) / BoneAxes.PER_LIMB;
    Vector3d hinge = neutral.mul(rolls[at], new Vector3d()).fma(rolls[at + 1], sideways);
    double sine = axes[limb + BoneAxes.UPPER].cross(axes[limb + BoneAxes.LOWER], first).length();
    double hyperextension =
        HYPEREXTENSION_SINE * Ramps.ramp(Vectors.normalizeOrKeep(first).dot(hinge), 0, -0.5);
    blendTowards(hinge, first, Ramps.ramp(sine - hyperextension, STRAIGHT_SINE, BENT_SINE));
    rolls[at] = (1 - rollDecay) * hinge.dot(neutral) + rollDecay;
    rolls[at + 1] = (1 - rollDecay) * hinge.dot(sideways);
    blendTowards(axes[limb + BoneAxes.HINGE], hinge, fraction * segments.weight(upper));
  }

  /**
   * The hinge of a straight limb. A knee bends the way its foot points, and an elbow as if the arm
   * had swung from the T-pose with no twist.
   */
  private Vector3d defaultHinge(Vector3d[] axes, int limb, Vector3d dest) {
    if (limb >= BoneAxes.leg(0)) {
      return dest.set(axes[limb + BoneAxes.ROLL]);
    }
    int outwards = limb == BoneAxes.arm(0) ? 1 : -1;
    Vector3d arm = axes[limb + BoneAxes.UPPER];
    Vector3d halfway = first.set(arm).fma(outwards, axes[BoneAxes.CHEST + 1]);
    axes[BoneAxes.CHEST].mul(-outwards, dest);
    return dest.fma(-2 * dest.dot(arm) / (halfway.lengthSquared() + 1e-9), halfway);
  }

  private void blendFoot(Vector3d[] axes, int side, double fraction) {
    Vector3d roll = axes[BoneAxes.leg(side) + BoneAxes.ROLL];
    Segment sole = Segment.LEFT_SOLE.onSide(side);
    Segment instep = Segment.LEFT_INSTEP.onSide(side);
    double soleWeight = fraction * segments.weight(sole);
    double sine = direction(instep, first).cross(direction(sole, second)).length();
    blendTowards(
        roll,
        first,
        soleWeight * segments.weight(instep) * Ramps.ramp(sine, STRAIGHT_SINE, BENT_SINE));
    double pitch =
        landmarks.observation().layout().has(Trait.BLAZEPOSE_MODEL)
            ? MEDIAPIPE_SOLE_PITCH_RADIANS
            : SOLE_PITCH_RADIANS;
    blendTowards(
        axes[BoneAxes.leg(side) + BoneAxes.TIP],
        tilt(second, second.cross(roll, third), pitch),
        soleWeight);
  }

  /**
   * Tilts a direction towards a perpendicular one by a small angle in radians, in place. The result
   * is not normalized.
   */
  private static Vector3d tilt(Vector3d direction, Vector3d towards, double angle) {
    double tangent = angle * (1 + angle * angle / 3);
    return Vectors.normalizeOrKeep(direction).fma(tangent, Vectors.normalizeOrKeep(towards));
  }

  private void blend(Vector3d axis, Segment segment, double fraction) {
    blendTowards(axis, direction(segment, first), fraction * segments.weight(segment));
  }

  private Vector3d direction(Segment segment, Vector3d dest) {
    return landmarks
        .viewToCamera()
        .transformInverseUnit(Vectors.normalizeOrKeep(landmarks.worldSpan(segment, dest)));
  }

  private static void blendTowards(Vector3d axis, Vector3d target, double fraction) {
    Vectors.normalizeOrUp(axis.lerp(Vectors.normalizeOrKeep(target), fraction));
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.numbers(rolls);
  }
}
