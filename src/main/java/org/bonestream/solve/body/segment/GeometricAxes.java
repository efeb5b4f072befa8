package org.bonestream.solve.body.segment;

import java.io.IOException;
import org.bonestream.capture.Layout.Trait;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
import org.joml.Vector3d;

/** Bone frames straight from the landmarks, for sources that are good enough to need no prior. */
public final class GeometricAxes implements Stateful {
  /** How far ears-to-nose points down when the head is level, in radians. */
  private static final double FACE_DROP = Math.toRadians(15);

  /** Likewise heel-to-toe of a flat foot. MediaPipe's heel is well above the floor. */
  private static final double MEDIAPIPE_SOLE_DROP = Math.toRadians(20);

  private static final double SOLE_DROP = Math.toRadians(5);
  private static final double NECK_SHARE = 0.4;

  /** Between these sines of its bend, a limb's plane takes over from its default hinge. */
  private static final double STRAIGHT = 0.08;

  private static final double BENT = 0.25;

  /** A bend against the default hinge is overstretching, until its sine is this much larger. */
  private static final double OVERSTRETCH = 0.2;

  /** A straight limb keeps the roll that it last showed, for about this many seconds. */
  private static final double ROLL_SECONDS = 2;

  /** The cosine and sine of each limb's roll from its default. */
  private final double[] rolls = {1, 0, 1, 0, 1, 0, 1, 0};

  private double forgotten;
  private final ViewSpaceLandmarks sighting;
  private final Segments segments;
  private final Vector3d first = new Vector3d();
  private final Vector3d second = new Vector3d();
  private final Vector3d third = new Vector3d();

  public GeometricAxes(ViewSpaceLandmarks sighting, Segments segments) {
    this.sighting = sighting;
    this.segments = segments;
  }

  /** Moves the axes, in the view's frame, this share of the way to what the landmarks show. */
  public void pull(Vector3d[] axes, double share, double seconds) {
    forgotten = Ramps.share(seconds, ROLL_SECONDS);
    pullTrunk(axes, share);
    for (int side = 0; side < 2; side++) {
      int arm = BoneAxes.arm(side);
      pullLimb(axes, arm, Segment.LEFT_UPPER_ARM.on(side), Segment.LEFT_FOREARM.on(side), share);
      pull(axes[arm + BoneAxes.TIP], Segment.LEFT_HAND.on(side), share);
      pull(axes[arm + BoneAxes.ROLL], Segment.LEFT_KNUCKLES.on(side), share);
      pullFoot(axes, side, share);
      pullLimb(
          axes, BoneAxes.leg(side), Segment.LEFT_THIGH.on(side), Segment.LEFT_SHIN.on(side), share);
    }
  }

  /** The same for the eight long bones alone, as far as their landmarks were well seen. */
  public void pullLimbs(Vector3d[] axes, double share) {
    for (int i = Segment.LEFT_UPPER_ARM.ordinal(); i <= Segment.RIGHT_SHIN.ordinal(); i++) {
      Segment segment = Segment.ALL.get(i);
      pull(axes[segment.axis()], segment, share * segments.visibility[i]);
    }
  }

  private void pullTrunk(Vector3d[] axes, double share) {
    pull(axes[BoneAxes.HIPS], Segment.TRUNK, share);
    pull(axes[BoneAxes.HIPS + 1], Segment.HIPS, share);
    pull(axes[BoneAxes.CHEST], Segment.TRUNK, share);
    pull(axes[BoneAxes.CHEST + 1], Segment.SHOULDERS, share);
    double face = share * segments.weight(Segment.FACE);
    pull(axes[BoneAxes.HEAD + 1], Segment.EARS, share);
    direction(Segment.FACE, first).cross(direction(Segment.EARS, second), third);
    blend(axes[BoneAxes.HEAD], tipped(third, first, -FACE_DROP), face);
    for (int i = 0; i < 2; i++) {
      blend(
          axes[BoneAxes.SPINE + i],
          axes[BoneAxes.HIPS + i].lerp(axes[BoneAxes.CHEST + i], 0.5, first),
          share);
      blend(
          axes[BoneAxes.NECK + i],
          axes[BoneAxes.CHEST + i].lerp(axes[BoneAxes.HEAD + i], NECK_SHARE, first),
          face);
    }
  }

  private void pullLimb(Vector3d[] axes, int limb, Segment upper, Segment lower, double share) {
    pull(axes[limb + BoneAxes.UPPER], upper, share);
    pull(axes[limb + BoneAxes.LOWER], lower, share);
    Vector3d neutral =
        Vectors.across(defaultHinge(axes, limb, second), axes[limb + BoneAxes.UPPER]);
    Vector3d sideways = axes[limb + BoneAxes.UPPER].cross(neutral, third);
    int at = 2 * (limb - BoneAxes.LIMBS) / BoneAxes.PER_LIMB;
    Vector3d hinge = neutral.mul(rolls[at], new Vector3d()).fma(rolls[at + 1], sideways);
    double sine = axes[limb + BoneAxes.UPPER].cross(axes[limb + BoneAxes.LOWER], first).length();
    double against = OVERSTRETCH * Ramps.ramp(Vectors.unit(first).dot(hinge), 0, -0.5);
    blend(hinge, first, Ramps.ramp(sine - against, STRAIGHT, BENT));
    rolls[at] = (1 - forgotten) * hinge.dot(neutral) + forgotten;
    rolls[at + 1] = (1 - forgotten) * hinge.dot(sideways);
    blend(axes[limb + BoneAxes.HINGE], hinge, share * segments.weight(upper));
  }

  /** A knee bends the way its foot points, and an elbow as if swung straight from the T-pose. */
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

  private void pullFoot(Vector3d[] axes, int side, double share) {
    Vector3d roll = axes[BoneAxes.leg(side) + BoneAxes.ROLL];
    Segment sole = Segment.LEFT_SOLE.on(side);
    Segment instep = Segment.LEFT_INSTEP.on(side);
    double seen = share * segments.weight(sole);
    double sine = direction(instep, first).cross(direction(sole, second)).length();
    blend(roll, first, seen * segments.weight(instep) * Ramps.ramp(sine, STRAIGHT, BENT));
    double drop = sighting.layout.has(Trait.BLAZEPOSE_MODEL) ? MEDIAPIPE_SOLE_DROP : SOLE_DROP;
    blend(
        axes[BoneAxes.leg(side) + BoneAxes.TIP],
        tipped(second, second.cross(roll, third), drop),
        seen);
  }

  /** Turns a direction towards one at right angles to it, in place. */
  private static Vector3d tipped(Vector3d direction, Vector3d towards, double angle) {
    double tangent = angle * (1 + angle * angle / 3);
    return Vectors.unit(direction).fma(tangent, Vectors.unit(towards));
  }

  private void pull(Vector3d axis, Segment segment, double share) {
    blend(axis, direction(segment, first), share * segments.weight(segment));
  }

  private Vector3d direction(Segment segment, Vector3d dest) {
    return sighting.view.transformInverseUnit(
        Vectors.unit(ViewSpaceLandmarks.span(sighting.world, segment, dest)));
  }

  private static void blend(Vector3d axis, Vector3d target, double share) {
    Vectors.direction(axis.lerp(Vectors.unit(target), share));
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.numbers(rolls);
  }
}
