package org.bonestream.train;

import org.bonestream.math.Quaternions;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.TwoBoneIk;
import org.bonestream.solve.inertial.Sensor;
import org.bonestream.solve.inertial.Soles;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Gives a performance a stance of its own: lower, wider, swaying and turned in or out. Each foot
 * moves by a fixed amount over the floor, so one that stood still does so still.
 */
final class StanceAugmenter {
  private StanceAugmenter() {}

  /** Changes the performance in place. */
  static void restyle(MotionClip motion, SplitMix64 dice, double step) {
    int frames = motion.frames();
    double depth = dice.between(0, 1) * dice.between(0, 0.26);
    SmoothNoise sway = new SmoothNoise(dice, frames, dice.between(15, 70) / step, 0.5, 0.6);
    Quaterniond facing = Quaternions.heading(motion.world()[frames / 2][0]);
    Vector3d apart = new Vector3d(depth * dice.between(-0.1, 1), 0, dice.normal(depth));
    facing.transformUnit(apart);
    double turnOut = 0.05 + dice.normal(0.15);
    SmoothNoise[] knees = new SmoothNoise[2];
    Vector3d[] toes = new Vector3d[2];
    for (int foot = 0; foot < 2; foot++) {
      knees[foot] = new SmoothNoise(dice, frames, dice.between(20, 70) / step, 0.05, 0.05);
      toes[foot] = new Vector3d(0, Sensor.side(foot) * turnOut + dice.normal(0.06), 0);
    }
    for (int frame = 0; frame < frames; frame++) {
      Quaterniond[] world = motion.world()[frame];
      Soles before = new Soles(new Vector3d(motion.roots()[frame]), world);
      Vector3d shift = sway.at(frame).mul(0.35, 0.5, 0.35).sub(0, 1, 0).mul(depth);
      // Someone who is low already has less room to sink.
      double room = Math.max(0, Math.min(1, (before.joint(0).y - before.lowest() - 0.45) / 0.5));
      motion.roots()[frame].fma(room, shift);
      for (int foot = 0; foot < 2; foot++) {
        Vector3d ankle = before.ankle(foot).fma(Sensor.side(foot), apart).fma(-room, shift);
        double swivel = toes[foot].y + knees[foot].at(frame).x;
        int limb = Sensor.ARMS + foot;
        reach(limb, before, ankle, swivel, world);
        world[Sensor.bone(limb) + 1].premul(Quaternions.fromVector(toes[foot]));
      }
    }
  }

  private static void reach(
      int limb, Soles before, Vector3d ankle, double swivel, Quaterniond[] world) {
    int shin = Sensor.bone(limb);
    int thigh = Bone.ALL.get(shin).parent();
    Vector3d target = ankle.sub(before.joint(thigh));
    TwoBoneIk.reach(
        before.joint(shin).sub(before.joint(thigh)),
        before.joint(shin + 1).sub(before.joint(shin)),
        world[thigh].transformUnit(Sensor.hinge(limb)),
        target,
        world[thigh],
        world[shin]);
    Quaterniond turn = Quaternions.fromVector(target.mul(-swivel / (target.length() + 1e-9)));
    world[thigh].premul(turn);
    world[shin].premul(turn);
  }
}
