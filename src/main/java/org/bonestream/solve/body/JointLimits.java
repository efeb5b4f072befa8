package org.bonestream.solve.body;

import java.io.IOException;
import java.util.Arrays;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.math.Ramps;
import org.bonestream.math.Vectors;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.solve.body.segment.BoneAxes;
import org.bonestream.solve.floor.UngroundedPose;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/** Makes a pose that a body could strike out of smoothed axes, which no longer quite agree. */
final class JointLimits implements Stateful {
  /** How strongly a limb's own plane overrules its hinge axis, times the bend's squared sine. */
  private static final double PLANE_WEIGHT = 3;

  private static final double MOST_BEND_COSINE = cosine(160);

  // The cosines of half of how far a bone can turn from its rest on its parent.
  private static final double SPINE_LIMIT = cosine(60 / 2.0);
  private static final double NECK_LIMIT = cosine(70 / 2.0);
  private static final double FOOT_LIMIT = cosine(80 / 2.0);

  /** The cosine of how far a wrist can bend. Its twist is free, since it holds the forearm's. */
  private static final double WRIST_LIMIT = cosine(85);

  private final Quaterniond[] world = new Quaterniond[Bone.COUNT];
  private final Quaterniond local = new Quaterniond();
  private final Vector3d upper = new Vector3d();
  private final Vector3d lower = new Vector3d();
  private final Vector3d hinge = new Vector3d();
  private final Vector3d x = new Vector3d();
  private final Vector3d y = new Vector3d();
  private final Vector3d z = new Vector3d();

  private final RollLimit rolls = new RollLimit();
  private final boolean smoothing;

  JointLimits(boolean smoothing) {
    this.smoothing = smoothing;
    Arrays.setAll(world, bone -> new Quaterniond());
  }

  private static double cosine(double degrees) {
    return StrictMath.cos(Math.toRadians(degrees));
  }

  UngroundedPose pose(BodyEstimate estimate) {
    rolls.begin(estimate.timestampUs(), estimate.cut || !smoothing);
    for (int axis = 0; axis < BoneAxes.LIMBS; axis += 2) {
      Vectors.direction(estimate.smoothed(axis + 1, x));
      Vectors.rotation(
          x, Vectors.across(estimate.smoothed(axis, y), x), world[BoneAxes.bone(axis)]);
      if (axis > BoneAxes.HIPS) {
        limit(BoneAxes.bone(axis), axis < BoneAxes.NECK ? SPINE_LIMIT : NECK_LIMIT);
      }
    }
    for (int side = 0; side < 2; side++) {
      poseArm(estimate, side);
      poseLeg(estimate, side);
    }
    estimate.smoothed(BodyEstimate.ROOT, x).mul(estimate.smoothed(BodyEstimate.RANGE, y).x);
    Pose pose =
        new Pose(
            estimate.timestampUs(),
            new float[] {(float) x.x, (float) x.y, (float) x.z},
            Pose.localRotations(world),
            estimate.confidence,
            0);
    return new UngroundedPose(pose, estimate.travel, estimate.planted[0], estimate.planted[1]);
  }

  private void poseArm(BodyEstimate estimate, int side) {
    int arm = BoneAxes.arm(side);
    int bone = BoneAxes.bone(arm);
    int outwards = 1 - 2 * side;
    flatten(estimate, arm);
    hinge.mul(-outwards, y);
    Vectors.rotation(upper.mul(outwards, x), y, world[bone]);
    Vectors.rotation(lower.mul(outwards, x), y, world[bone + 1]);
    if (estimate.twistless) {
      world[bone + 2].set(world[bone + 1]);
      return;
    }
    if (Vectors.direction(estimate.smoothed(arm + BoneAxes.TIP, x)).dot(lower) < WRIST_LIMIT) {
      Vectors.across(x, lower)
          .mul(Math.sqrt(1 - WRIST_LIMIT * WRIST_LIMIT))
          .fma(WRIST_LIMIT, lower);
    }
    Vectors.across(estimate.smoothed(arm + BoneAxes.ROLL, z), x.mul(outwards));
    rolls.apply(arm + BoneAxes.ROLL, z, x);
    Vectors.rotation(x, z.cross(x, y), world[bone + 2]);
  }

  private void poseLeg(BodyEstimate estimate, int side) {
    int leg = BoneAxes.leg(side);
    int bone = BoneAxes.bone(leg);
    flatten(estimate, leg);
    Vectors.rotation(hinge, upper.negate(y), world[bone]);
    Vectors.rotation(hinge, lower.negate(y), world[bone + 1]);
    Vectors.direction(estimate.smoothed(leg + BoneAxes.TIP, z));
    if (estimate.twistless) {
      Vectors.across(z, x.set(hinge));
    } else {
      rolls.apply(
          leg + BoneAxes.ROLL, Vectors.across(estimate.smoothed(leg + BoneAxes.ROLL, x), z), z);
    }
    Vectors.rotation(x, z.cross(x, y), world[bone + 2]);
    limit(bone + 2, FOOT_LIMIT);
  }

  /** Puts a limb's two bones in the plane of its hinge, bent the one way that it can bend. */
  private void flatten(BodyEstimate estimate, int limb) {
    Vectors.direction(estimate.smoothed(limb + BoneAxes.UPPER, upper));
    Vectors.direction(estimate.smoothed(limb + BoneAxes.LOWER, lower));
    // The limb as a whole keeps its direction, while it is not folded.
    Vectors.direction(z.set(upper).fma(Math.max(0, upper.dot(lower)), lower));
    upper.cross(lower, x);
    Vectors.across(estimate.smoothed(limb + BoneAxes.HINGE, hinge), z)
        .fma(PLANE_WEIGHT * x.length(), x);
    Vectors.across(hinge, z);
    Vectors.across(upper, hinge);
    Vectors.across(lower, hinge);
    double cosine = upper.dot(lower);
    if (upper.cross(lower, x).dot(hinge) < 0) {
      // Slightly backwards is straight. Far backwards is a folded limb whose plane is in doubt.
      double straight = Ramps.ramp(cosine, 0.5, 0.8);
      Vectors.across(upper.lerp(z, straight), hinge);
      cosine += straight * (1 - cosine);
    }
    cosine = Math.max(MOST_BEND_COSINE, Math.min(cosine, 1));
    rolls.apply(limb + BoneAxes.HINGE, hinge, upper);
    hinge.cross(upper, lower).mul(Math.sqrt(1 - cosine * cosine)).fma(cosine, upper);
  }

  private void limit(int bone, double halfCosine) {
    Quaterniond parent = world[Bone.ALL.get(bone).parent()];
    double w = parent.dot(world[bone]);
    if (Math.abs(w) < halfCosine) {
      parent.conjugate(local).mul(world[bone]);
      double scale = Math.copySign(Math.sqrt((1 - halfCosine * halfCosine) / (1 - w * w)), w);
      parent.mul(local.x * scale, local.y * scale, local.z * scale, halfCosine, world[bone]);
    }
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    rolls.transfer(io);
  }
}
