package org.bonestream.train;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.train.motion.MotionLibrary;
import org.bonestream.train.motion.MotionLibrary.Trial;
import org.bonestream.train.motion.SplitMix64;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Draws poses from recorded motion: the rare ones more often than walking, mirrored, mixed and
 * disturbed, so that a prior learns what bodies can do as well as what these few people did.
 */
final class PoseSampler {
  /** An ankle slower than this, in metres a second, is planted. */
  private static final double PLANTED_SPEED = 0.25;

  private static final int STRIDE = 2;
  private static final int[] MIRRORED = {0, 4, 5, 6, 1, 2, 3, 7, 8, 9, 10, 14, 15, 16, 11, 12, 13};
  private static final int[] ANKLES = {Bone.LEFT_FOOT.ordinal(), Bone.RIGHT_FOOT.ordinal()};
  private static final int[] ARMS = {Bone.LEFT_UPPER_ARM.ordinal(), Bone.RIGHT_UPPER_ARM.ordinal()};
  private static final double MOST_BEND = Math.toRadians(150);

  /** World rotations with the hips facing +Z, and whether the left and right foot are planted. */
  record Drawn(Quaterniond[] world, boolean[] planted) {}

  private record TrialFrame(Trial trial, int frame, boolean left, boolean right) {}

  private final List<TrialFrame> moments = new ArrayList<>();
  private final double[] runningWeight;

  PoseSampler(MotionLibrary motion) {
    for (Trial trial : motion.trials()) {
      for (int frame = 0; frame < trial.frames(); frame += STRIDE) {
        moments.add(
            new TrialFrame(
                trial,
                frame,
                isPlanted(motion.skeleton(), trial, frame, ANKLES[0]),
                isPlanted(motion.skeleton(), trial, frame, ANKLES[1])));
      }
    }
    runningWeight = new double[moments.size()];
    double sum = 0;
    for (int i = 0; i < runningWeight.length; i++) {
      sum += 1 + rarity(moments.get(i));
      runningWeight[i] = sum;
    }
  }

  /** Grows as the trunk and thighs leave the vertical and the arms rise. */
  private static double rarity(TrialFrame moment) {
    double rarity = 0;
    for (Bone bone : List.of(Bone.CHEST, Bone.LEFT_UPPER_LEG, Bone.RIGHT_UPPER_LEG)) {
      Quaterniond rotation = moment.trial.worldRotation(moment.frame, bone.ordinal());
      rarity += 1 - rotation.transformUnit(new Vector3d(0, 1, 0)).y;
    }
    for (int side = 0; side < 2; side++) {
      Quaterniond rotation = moment.trial.worldRotation(moment.frame, ARMS[side]);
      rarity += 1 + rotation.transformUnit(new Vector3d(1 - 2 * side, 0, 0)).y;
    }
    return rarity;
  }

  private static boolean isPlanted(Skeleton skeleton, Trial trial, int frame, int ankle) {
    int before = Math.max(0, frame - 1);
    int after = Math.min(trial.frames() - 1, frame + 1);
    double step =
        joint(skeleton, trial, after, ankle).distance(joint(skeleton, trial, before, ankle));
    return step * MotionLibrary.FRAMES_PER_SECOND < PLANTED_SPEED * (after - before);
  }

  private static Vector3d joint(Skeleton skeleton, Trial trial, int frame, int bone) {
    Vector3d place = trial.root(frame);
    for (int at = bone; at > 0; at = Bone.ALL.get(at).parent()) {
      Quaterniond parent = trial.worldRotation(frame, Bone.ALL.get(at).parent());
      place.add(parent.transformUnit(skeleton.offset(at, new Vector3d())));
    }
    return place;
  }

  /** A pose as it was recorded. */
  Drawn recorded(SplitMix64 dice) {
    TrialFrame moment = pick(dice);
    return new Drawn(toWorld(local(moment, false)), new boolean[] {moment.left, moment.right});
  }

  /** A pose that someone else might strike. */
  Drawn varied(SplitMix64 dice) {
    TrialFrame moment = pick(dice);
    boolean mirror = dice.chance(0.5);
    Quaterniond[] local = local(moment, mirror);
    if (dice.chance(0.25)) {
      int from = dice.chance(0.5) ? ARMS[0] : ARMS[1];
      System.arraycopy(local(pick(dice), dice.chance(0.5)), from, local, from, Bone.COUNT - from);
    }
    double spread = dice.chance(0.12) ? dice.uniform(0.1, 0.4) : 0.04;
    for (int bone = 1; bone < Bone.COUNT; bone++) {
      disturb(local[bone], Bone.ALL.get(bone), spread, dice);
    }
    if (dice.chance(0.03)) {
      // Lying, crawling or upside down, which the recordings hardly hold.
      local[0].premul(turn(dice.normalVector(1.5).mul(1, 0, 0.6)));
    }
    boolean[] planted = {mirror ? moment.right : moment.left, mirror ? moment.left : moment.right};
    return new Drawn(toWorld(local), planted);
  }

  private static void disturb(Quaterniond local, Bone bone, double spread, SplitMix64 dice) {
    switch (bone) {
      case LEFT_LOWER_LEG, RIGHT_LOWER_LEG -> bend(local, new Vector3d(1, 0, 0), spread, dice);
      case LEFT_LOWER_ARM -> bend(local, new Vector3d(0, -1, 0), 2 * spread, dice);
      case RIGHT_LOWER_ARM -> bend(local, new Vector3d(0, 1, 0), 2 * spread, dice);
      case LEFT_UPPER_ARM, RIGHT_UPPER_ARM, LEFT_HAND, RIGHT_HAND ->
          local.mul(turn(dice.normalVector(2 * spread)));
      case SPINE, CHEST, NECK -> local.mul(turn(dice.normalVector(spread / 2)));
      default -> local.mul(turn(dice.normalVector(spread)));
    }
  }

  private static void bend(Quaterniond local, Vector3d hinge, double spread, SplitMix64 dice) {
    double sine = Math.copySign(1, local.w) * hinge.dot(local.x, local.y, local.z);
    double angle = 2 * StrictMath.atan2(sine, Math.abs(local.w)) + dice.normal(spread);
    double half = Math.max(0, Math.min(MOST_BEND, angle)) / 2;
    hinge.mul(StrictMath.sin(half));
    local.set(hinge.x, hinge.y, hinge.z, StrictMath.cos(half));
  }

  /** Nearly the rotation by this vector in radians, while it is short. */
  static Quaterniond turn(Vector3d vector) {
    return new Quaterniond(vector.x, vector.y, vector.z, 2).normalize();
  }

  private TrialFrame pick(SplitMix64 dice) {
    int found =
        Arrays.binarySearch(runningWeight, dice.uniform(0, runningWeight[moments.size() - 1]));
    return moments.get(Math.min(found < 0 ? -found - 1 : found, moments.size() - 1));
  }

  private static Quaterniond[] local(TrialFrame moment, boolean mirror) {
    Quaterniond[] rotations = new Quaterniond[Bone.COUNT];
    for (int bone = 0; bone < Bone.COUNT; bone++) {
      Quaterniond q = moment.trial.worldRotation(moment.frame, mirror ? MIRRORED[bone] : bone);
      rotations[bone] = mirror ? q.set(q.x, -q.y, -q.z, q.w) : q;
    }
    Quaterniond inverse = new Quaterniond();
    for (int bone = Bone.COUNT - 1; bone > 0; bone--) {
      rotations[bone].premul(rotations[Bone.ALL.get(bone).parent()].conjugate(inverse));
    }
    rotations[0].premul(inverse.set(0, -rotations[0].y, 0, rotations[0].w + 1e-9).normalize());
    return rotations;
  }

  private static Quaterniond[] toWorld(Quaterniond[] local) {
    for (int bone = 1; bone < Bone.COUNT; bone++) {
      local[bone].premul(local[Bone.ALL.get(bone).parent()]);
    }
    return local;
  }
}
