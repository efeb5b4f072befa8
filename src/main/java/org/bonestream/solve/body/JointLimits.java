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
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Converts smoothed axes, which are no longer orthogonal, to an anatomically possible pose. Knees
 * and elbows become hinges that bend one way, and the spine, neck, wrists and ankles are kept
 * within limits of our own choice.
 */
final class JointLimits implements Stateful {
  /**
   * The weight of the normal of a limb's plane against its smoothed hinge axis. It is multiplied by
   * the squared sine of the bend.
   */
  private static final double PLANE_WEIGHT = 3;

  /** The cosine of the largest bend of a knee or an elbow. */
  private static final double MAX_BEND_COSINE = cosine(160);

  // Each is the cosine of half the largest angle between a bone's rotation and its parent's.
  private static final double SPINE_LIMIT_HALF_COSINE = cosine(60 / 2.0);
  private static final double NECK_LIMIT_HALF_COSINE = cosine(70 / 2.0);
  private static final double FOOT_LIMIT_HALF_COSINE = cosine(80 / 2.0);

  /** The cosine of a wrist's largest bend. Its twist is free, since it includes the forearm's. */
  private static final double WRIST_LIMIT_COSINE = cosine(85);

  private final Quaterniond[] world = new Quaterniond[Bone.COUNT];
  private final Quaterniond local = new Quaterniond();
  private final Vector3d upper = new Vector3d();
  private final Vector3d lower = new Vector3d();
  private final Vector3d hinge = new Vector3d();
  private final Vector3d x = new Vector3d();
  private final Vector3d y = new Vector3d();
  private final Vector3d z = new Vector3d();

  private final RollRateLimit rollLimit = new RollRateLimit();
  private final boolean smoothing;

  JointLimits(boolean smoothing) {
    this.smoothing = smoothing;
    Arrays.setAll(world, bone -> new Quaterniond());
  }

  private static double cosine(double degrees) {
    return StrictMath.cos(Math.toRadians(degrees));
  }

  /** The pose has its root at the origin. */
  Pose pose(BodyEstimate estimate) {
    rollLimit.begin(estimate.timestampUs(), estimate.root.cut() || !smoothing);
    for (int axis = 0; axis < BoneAxes.LIMBS; axis += 2) {
      Vectors.normalizeOrUp(estimate.smoothed(axis + 1, x));
      Vectors.rotationFromAxes(
          x, Vectors.orthonormalize(estimate.smoothed(axis, y), x), world[BoneAxes.bone(axis)]);
      if (axis > BoneAxes.HIPS) {
        clampToParent(
            BoneAxes.bone(axis),
            axis < BoneAxes.NECK ? SPINE_LIMIT_HALF_COSINE : NECK_LIMIT_HALF_COSINE);
      }
    }
    for (int side = 0; side < 2; side++) {
      poseArm(estimate, side);
      poseLeg(estimate, side);
    }
    return new Pose(
        estimate.timestampUs(), new float[3], Pose.localRotations(world), estimate.confidence, 0);
  }

  private void poseArm(BodyEstimate estimate, int side) {
    int arm = BoneAxes.arm(side);
    int bone = BoneAxes.bone(arm);
    int outwards = 1 - 2 * side;
    constrainToHinge(estimate, arm);
    hinge.mul(-outwards, y);
    Vectors.rotationFromAxes(upper.mul(outwards, x), y, world[bone]);
    Vectors.rotationFromAxes(lower.mul(outwards, x), y, world[bone + 1]);
    if (estimate.twistless) {
      world[bone + 2].set(world[bone + 1]);
      return;
    }
    if (Vectors.normalizeOrUp(estimate.smoothed(arm + BoneAxes.TIP, x)).dot(lower)
        < WRIST_LIMIT_COSINE) {
      Vectors.orthonormalize(x, lower)
          .mul(Math.sqrt(1 - WRIST_LIMIT_COSINE * WRIST_LIMIT_COSINE))
          .fma(WRIST_LIMIT_COSINE, lower);
    }
    Vectors.orthonormalize(estimate.smoothed(arm + BoneAxes.ROLL, z), x.mul(outwards));
    rollLimit.apply(arm + BoneAxes.ROLL, z, x);
    Vectors.rotationFromAxes(x, z.cross(x, y), world[bone + 2]);
  }

  private void poseLeg(BodyEstimate estimate, int side) {
    int leg = BoneAxes.leg(side);
    int bone = BoneAxes.bone(leg);
    constrainToHinge(estimate, leg);
    Vectors.rotationFromAxes(hinge, upper.negate(y), world[bone]);
    Vectors.rotationFromAxes(hinge, lower.negate(y), world[bone + 1]);
    Vectors.normalizeOrUp(estimate.smoothed(leg + BoneAxes.TIP, z));
    if (estimate.twistless) {
      Vectors.orthonormalize(z, x.set(hinge));
    } else {
      rollLimit.apply(
          leg + BoneAxes.ROLL,
          Vectors.orthonormalize(estimate.smoothed(leg + BoneAxes.ROLL, x), z),
          z);
    }
    Vectors.rotationFromAxes(x, z.cross(x, y), world[bone + 2]);
    clampToParent(bone + 2, FOOT_LIMIT_HALF_COSINE);
  }

  /**
   * Puts a limb's two bones in the plane of its hinge, bent the one way that it can bend. The
   * results are in {@link #upper}, {@link #lower} and {@link #hinge}.
   */
  private void constrainToHinge(BodyEstimate estimate, int limb) {
    Vectors.normalizeOrUp(estimate.smoothed(limb + BoneAxes.UPPER, upper));
    Vectors.normalizeOrUp(estimate.smoothed(limb + BoneAxes.LOWER, lower));
    // The limb as a whole keeps its direction, while it is not folded.
    Vectors.normalizeOrUp(z.set(upper).fma(Math.max(0, upper.dot(lower)), lower));
    upper.cross(lower, x);
    Vectors.orthonormalize(estimate.smoothed(limb + BoneAxes.HINGE, hinge), z)
        .fma(PLANE_WEIGHT * x.length(), x);
    Vectors.orthonormalize(hinge, z);
    Vectors.orthonormalize(upper, hinge);
    Vectors.orthonormalize(lower, hinge);
    double cosine = upper.dot(lower);
    if (upper.cross(lower, x).dot(hinge) < 0) {
      // A slight backward bend is straightened. A large one is a folded limb with a wrong plane.
      double straight = Ramps.ramp(cosine, 0.5, 0.8);
      Vectors.orthonormalize(upper.lerp(z, straight), hinge);
      cosine += straight * (1 - cosine);
    }
    cosine = Math.max(MAX_BEND_COSINE, Math.min(cosine, 1));
    rollLimit.apply(limb + BoneAxes.HINGE, hinge, upper);
    hinge.cross(upper, lower).mul(Math.sqrt(1 - cosine * cosine)).fma(cosine, upper);
  }

  /** Limits the angle between a bone's world rotation and its parent's. */
  private void clampToParent(int bone, double halfCosine) {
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
    rollLimit.transfer(io);
  }
}
