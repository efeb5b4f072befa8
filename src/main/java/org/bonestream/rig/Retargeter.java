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

/** Puts the poses of one take, in order, onto a rig. Directions carry over, and lengths do not. */
public final class Retargeter implements Stateful {
  private static final List<Bone> FEET = List.of(Bone.LEFT_FOOT, Bone.RIGHT_FOOT);

  /** The sine of the most that a pelvis is turned for the feet's sake: about 20 degrees. */
  private static final double MOST_STEADYING = 0.35;

  private final Rig rig;
  private final RigPose posed;
  private final @Nullable BoneDriver[] drives;
  private final RigFootLock[] feet;
  private long lastUs;

  public Retargeter(Rig rig) {
    this.rig = rig;
    posed = new RigPose(rig);
    drives = new BoneDriver[rig.body.tree().size()];
    rig.drives.forEach((node, drive) -> drives[node] = drive);
    feet =
        new RigFootLock[] {
          new RigFootLock(rig, HumanoidBone.LEFT), new RigFootLock(rig, HumanoidBone.RIGHT)
        };
  }

  /** The rig in this pose, until the next call overwrites it. */
  public RigPose next(Pose pose, Skeleton skeleton) {
    Quaterniond[] world = pose.worldRotations();
    for (int node : posed.order()) {
      BoneDriver drive = drives[node];
      // A node with no drive shares its parent's object, and so follows what planting does to it.
      posed.turns[node] =
          drive == null ? posed.turns[rig.body.tree().parent(node)] : drive.turn(world);
    }
    int ankle = Bone.LEFT_FOOT.ordinal();
    double shin = skeleton.offset(ankle, new Vector3d()).length();
    double scale = feet[0].length() / (shin + skeleton.offset(ankle - 1, new Vector3d()).length());
    Sole sole = Sole.typical(skeleton.rest()[3 * ankle + 1], shin);
    Vector3d[] joints = skeleton.positions(pose);
    Vector3d root = joints[0].mul(scale, new Vector3d());
    placeRoot(root.add(0, rig.sole.depth() - scale * sole.depth(), 0));
    double seconds = Math.max(0, ((double) pose.timestampUs() - (double) lastUs) / 1e6);
    lastUs = pose.timestampUs();
    for (int side = 0; side < 2; side++) {
      Vector3d foot = joints[FEET.get(side).ordinal()];
      double clearance = foot.y - sole.drop(world[FEET.get(side).ordinal()]);
      feet[side].aim(
          posed, new RigFootLock.FootStep(foot, clearance, foot.y - sole.depth(), scale, seconds));
    }
    double width =
        joints[Bone.LEFT_UPPER_LEG.ordinal()].distance(joints[Bone.RIGHT_UPPER_LEG.ordinal()]);
    if (steadyPelvis(scale * width)) {
      placeRoot(root);
    }
    plant();
    return posed;
  }

  /**
   * A pelvis that is wide for its legs would wrench them with each sway. Over two planted feet it
   * turns less, so that its hip joints travel about as far as the performer's do.
   *
   * @return whether it was turned
   */
  private boolean steadyPelvis(double performersWidth) {
    Vector3d line =
        posed
            .position(rig.body.at(HumanoidBone.LEFT_UPPER_LEG))
            .sub(posed.position(rig.body.at(HumanoidBone.RIGHT_UPPER_LEG)));
    double share =
        Math.min(1, 2.5 * (1 - performersWidth / line.length()))
            * feet[0].grounded()
            * feet[1].grounded();
    if (!(share > 0)) {
      return false;
    }
    Vector3d apart = feet[0].needed(posed).sub(feet[1].needed(posed)).mul(share);
    if (apart.length() > MOST_STEADYING * line.length()) {
      apart.normalize(MOST_STEADYING * line.length());
    }
    posed.turns[rig.body.at(HumanoidBone.HIPS)].premul(
        new Quaterniond().rotationTo(line, apart.add(line)));
    return true;
  }

  /** Places the rig with the middle of its hip joints at {@code root}. */
  private void placeRoot(Vector3d root) {
    posed.positions[rig.body.at(HumanoidBone.HIPS)].zero();
    posed.place();
    Vector3d shift =
        new Vector3d(root)
            .fma(-0.5, posed.positions[rig.body.at(HumanoidBone.LEFT_UPPER_LEG)])
            .fma(-0.5, posed.positions[rig.body.at(HumanoidBone.RIGHT_UPPER_LEG)]);
    for (int node : posed.order()) {
      posed.positions[node].add(shift);
    }
  }

  /** The hips take what both feet need, which costs no change of direction; the legs the rest. */
  private void plant() {
    Vector3d shift = new Vector3d();
    Vector3d weights = new Vector3d();
    for (int side = 0; side < 2; side++) {
      Vector3d needed = feet[side].needed(posed);
      Vector3d weight = new Vector3d(1, feet[side].stiffness(posed), 1).mul(feet[side].grounded());
      shift.add(needed.mul(weight));
      weights.add(weight);
    }
    shift.div(weights.max(new Vector3d(1)));
    for (int round = 0; round < 4; round++) {
      feet[round % 2].pull(posed, shift);
    }
    for (int side = 0; side < 2; side++) {
      feet[side].bend(posed, shift);
      int toes = rig.body.at(HumanoidBone.LEFT_TOES.on(side));
      if (toes >= 0) {
        posed.turns[toes].set(feet[side].toes(posed));
      }
    }
    posed.positions[rig.body.at(HumanoidBone.HIPS)].add(shift);
    posed.place();
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    lastUs = io.longInteger(lastUs);
    feet[0].transfer(io);
    feet[1].transfer(io);
  }
}
