package org.bonestream.rig;

import java.io.IOException;
import java.util.List;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.rig.scene.HumanoidBone;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.jspecify.annotations.Nullable;

/**
 * Retargets the poses of one take, in order, onto a rig.
 *
 * <p>The bones' rotations from the T-pose are copied, so limbs point as the performer's do and keep
 * the rig's lengths. Root motion is scaled by the ratio of leg lengths. The hips and legs are then
 * adjusted so that planted feet do not slide ({@link RigFootLock}). The method is our own.
 */
public final class Retargeter implements Stateful {
  private static final List<Bone> FEET = List.of(Bone.LEFT_FOOT, Bone.RIGHT_FOOT);

  /** The sine of the largest rotation that damping gives the pelvis, about 20 degrees. */
  private static final double MAX_PELVIS_CORRECTION_SINE = 0.35;

  private final Rig rig;
  private final RigPose rigPose;
  private final @Nullable BoneDriver[] drivers;
  private final RigFootLock[] footLocks;
  private long lastTimestampUs;

  public Retargeter(Rig rig) {
    this.rig = rig;
    rigPose = new RigPose(rig);
    drivers = new BoneDriver[rig.humanoid.tree().size()];
    rig.drivers.forEach((node, driver) -> drivers[node] = driver);
    footLocks =
        new RigFootLock[] {
          new RigFootLock(rig, HumanoidBone.LEFT), new RigFootLock(rig, HumanoidBone.RIGHT)
        };
  }

  /** Returns the rig in this pose. The next call overwrites the result. */
  public RigPose retarget(Pose pose, Skeleton skeleton) {
    Quaterniond[] world = pose.worldRotations();
    for (int node : rigPose.order()) {
      BoneDriver driver = drivers[node];
      // An undriven node shares its parent's quaternion object, so it follows when foot planting
      // changes that rotation.
      rigPose.deltaRotations[node] =
          driver == null
              ? rigPose.deltaRotations[rig.humanoid.tree().parent(node)]
              : driver.rotation(world);
    }
    int ankle = Bone.LEFT_FOOT.ordinal();
    double shinLength = skeleton.offset(ankle, new Vector3d()).length();
    double scale =
        footLocks[0].legLength()
            / (shinLength + skeleton.offset(ankle - 1, new Vector3d()).length());
    Sole sourceSole = Sole.typical(skeleton.rest()[3 * ankle + 1], shinLength);
    Vector3d[] joints = skeleton.positions(pose);
    Vector3d root = joints[0].mul(scale, new Vector3d());
    setRootPosition(root.add(0, rig.sole.depth() - scale * sourceSole.depth(), 0));
    double seconds = Math.max(0, ((double) pose.timestampUs() - (double) lastTimestampUs) / 1e6);
    lastTimestampUs = pose.timestampUs();
    for (int side = 0; side < 2; side++) {
      Vector3d foot = joints[FEET.get(side).ordinal()];
      double clearance = foot.y - sourceSole.lowestPointDepth(world[FEET.get(side).ordinal()]);
      footLocks[side].updateTarget(
          rigPose,
          new RigFootLock.SourceFoot(foot, clearance, foot.y - sourceSole.depth(), scale, seconds));
    }
    double hipWidth =
        joints[Bone.LEFT_UPPER_LEG.ordinal()].distance(joints[Bone.RIGHT_UPPER_LEG.ordinal()]);
    if (dampPelvisRotation(scale * hipWidth)) {
      setRootPosition(root);
    }
    plantFeet();
    return rigPose;
  }

  /**
   * Reduces the pelvis's rotation while both feet are planted, so that the hip joints travel about
   * as far as the performer's do. Otherwise a pelvis that is wide for its legs would wrench them
   * with each sway.
   *
   * @param sourceHipWidth the distance between the performer's hip joints in metres, at the rig's
   *     scale
   * @return whether the pelvis was rotated
   */
  private boolean dampPelvisRotation(double sourceHipWidth) {
    Vector3d hipAxis =
        rigPose
            .position(rig.humanoid.node(HumanoidBone.LEFT_UPPER_LEG))
            .sub(rigPose.position(rig.humanoid.node(HumanoidBone.RIGHT_UPPER_LEG)));
    double strength =
        Math.min(1, 2.5 * (1 - sourceHipWidth / hipAxis.length()))
            * footLocks[0].contactWeight()
            * footLocks[1].contactWeight();
    if (!(strength > 0)) {
      return false;
    }
    Vector3d correction =
        footLocks[0].residual(rigPose).sub(footLocks[1].residual(rigPose)).mul(strength);
    if (correction.length() > MAX_PELVIS_CORRECTION_SINE * hipAxis.length()) {
      correction.normalize(MAX_PELVIS_CORRECTION_SINE * hipAxis.length());
    }
    rigPose.deltaRotations[rig.humanoid.node(HumanoidBone.HIPS)].premul(
        new Quaterniond().rotationTo(hipAxis, correction.add(hipAxis)));
    return true;
  }

  /** Moves the rig so that the midpoint of its hip joints is at {@code root}, in model space. */
  private void setRootPosition(Vector3d root) {
    rigPose.positions[rig.humanoid.node(HumanoidBone.HIPS)].zero();
    rigPose.updatePositions();
    Vector3d shift =
        new Vector3d(root)
            .fma(-0.5, rigPose.positions[rig.humanoid.node(HumanoidBone.LEFT_UPPER_LEG)])
            .fma(-0.5, rigPose.positions[rig.humanoid.node(HumanoidBone.RIGHT_UPPER_LEG)]);
    for (int node : rigPose.order()) {
      rigPose.positions[node].add(shift);
    }
  }

  /**
   * Brings both ankles to their targets. The hips move by the weighted mean of the two residuals,
   * which changes no bone's direction, and leg IK removes what is left.
   */
  private void plantFeet() {
    Vector3d shift = new Vector3d();
    Vector3d weights = new Vector3d();
    for (int side = 0; side < 2; side++) {
      Vector3d residual = footLocks[side].residual(rigPose);
      Vector3d weight =
          new Vector3d(1, footLocks[side].stiffness(rigPose), 1)
              .mul(footLocks[side].contactWeight());
      shift.add(residual.mul(weight));
      weights.add(weight);
    }
    shift.div(weights.max(new Vector3d(1)));
    for (int iteration = 0; iteration < 4; iteration++) {
      footLocks[iteration % 2].pullHipsWithinReach(rigPose, shift);
    }
    for (int side = 0; side < 2; side++) {
      footLocks[side].solveLeg(rigPose, shift);
      int toes = rig.humanoid.node(HumanoidBone.LEFT_TOES.onSide(side));
      if (toes >= 0) {
        rigPose.deltaRotations[toes].set(footLocks[side].toeRotation(rigPose));
      }
    }
    rigPose.positions[rig.humanoid.node(HumanoidBone.HIPS)].add(shift);
    rigPose.updatePositions();
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    lastTimestampUs = io.longInteger(lastTimestampUs);
    footLocks[0].transfer(io);
    footLocks[1].transfer(io);
  }
}
