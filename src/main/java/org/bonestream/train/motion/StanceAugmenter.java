package org.bonestream.train.motion;

import org.bonestream.math.Quaternions;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.TwoBoneIk;
import org.bonestream.solve.inertial.ContactPoints;
import org.bonestream.solve.inertial.Sensor;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Gives a clip a random stance: lower, wider, swaying, and with the toes turned in or out. Each
 * foot moves by a constant offset over the floor, so a planted foot stays planted.
 */
public final class StanceAugmenter {
  private StanceAugmenter() {}

  /** Changes the clip in place. {@code step} is its frame interval in sixtieths of a second. */
  public static void augment(MotionClip motion, SplitMix64 random, double step) {
    int frames = motion.frames();
    double crouch = random.uniform(0, 1) * random.uniform(0, 0.26);
    SmoothNoise sway = new SmoothNoise(random, frames, random.uniform(15, 70) / step, 0.5, 0.6);
    Quaterniond facing = Quaternions.heading(motion.world()[frames / 2][0]);
    Vector3d footOffset = new Vector3d(crouch * random.uniform(-0.1, 1), 0, random.normal(crouch));
    facing.transformUnit(footOffset);
    double turnOut = 0.05 + random.normal(0.15);
    SmoothNoise[] knees = new SmoothNoise[2];
    Vector3d[] toes = new Vector3d[2];
    for (int foot = 0; foot < 2; foot++) {
      knees[foot] = new SmoothNoise(random, frames, random.uniform(20, 70) / step, 0.05, 0.05);
      toes[foot] = new Vector3d(0, Sensor.side(foot) * turnOut + random.normal(0.06), 0);
    }
    for (int frame = 0; frame < frames; frame++) {
      Quaterniond[] world = motion.world()[frame];
      ContactPoints before = new ContactPoints(new Vector3d(motion.roots()[frame]), world);
      Vector3d shift = sway.at(frame).mul(0.35, 0.5, 0.35).sub(0, 1, 0).mul(crouch);
      // Someone who is low already has less room to sink.
      double room = Math.max(0, Math.min(1, (before.joint(0).y - before.lowest() - 0.45) / 0.5));
      motion.roots()[frame].fma(room, shift);
      for (int foot = 0; foot < 2; foot++) {
        Vector3d ankle = before.ankle(foot).fma(Sensor.side(foot), footOffset).fma(-room, shift);
        double swivel = toes[foot].y + knees[foot].at(frame).x;
        int limb = Sensor.ARMS + foot;
        solveLeg(limb, before, ankle, swivel, world);
        world[Sensor.bone(limb) + 1].premul(Quaternions.fromVector(toes[foot]));
      }
    }
  }

  private static void solveLeg(
      int limb, ContactPoints before, Vector3d ankle, double swivel, Quaterniond[] world) {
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
    Quaterniond rotation = Quaternions.fromVector(target.mul(-swivel / (target.length() + 1e-9)));
    world[thigh].premul(rotation);
    world[shin].premul(rotation);
  }
}
