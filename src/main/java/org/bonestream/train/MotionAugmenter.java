package org.bonestream.train;

import java.util.List;
import org.bonestream.math.Quaternions;
import org.bonestream.math.Ramps;
import org.bonestream.skeleton.Bone;
import org.bonestream.solve.inertial.Sensor;
import org.bonestream.train.MotionLibrary.Trial;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Makes endless new motion from a small library, so that a network learns how bodies work and not
 * the recordings. A stretch is mirrored, reversed, sped up, given another's arms, and held in a
 * posture and stance of its own.
 */
final class MotionAugmenter {
  private static final int[] MIRROR = {0, 4, 5, 6, 1, 2, 3, 7, 8, 9, 10, 14, 15, 16, 11, 12, 13};

  /** How far each bone's posture varies between people, in radians per axis. */
  private static final double[] POSTURE = {
    0.04, 0, 0, 0.03, 0, 0, 0.03, 0.025, 0.025, 0.04, 0.05, 0.11, 0.13, 0.07, 0.11, 0.13, 0.07
  };

  private final List<Trial> trials;

  /** Running sums of the trials' chances: long trials repeat themselves, so they count for less. */
  private final double[] chances;

  MotionAugmenter(MotionLibrary motion) {
    trials = motion.trials();
    chances = new double[trials.size()];
    double sum = 0;
    for (int i = 0; i < chances.length; i++) {
      sum += Math.sqrt(trials.get(i).frames());
      chances[i] = sum;
    }
  }

  /** The index of the same bone on the other side of the body. */
  static int opposite(int bone) {
    return MIRROR[bone];
  }

  /**
   * Makes up to {@code maxFrames} frames.
   *
   * @param step sixtieths of a second between them
   */
  MotionClip next(SplitMix64 dice, int maxFrames, double step) {
    Stretch body = new Stretch(dice, maxFrames, step, 1);
    int frames = body.frames;
    Stretch[] sources = new Stretch[Bone.COUNT];
    Stretch arms = dice.chance(0.3) ? new Stretch(dice, frames, step, frames) : body;
    Stretch rightArm = dice.chance(0.15) ? new Stretch(dice, frames, step, frames) : arms;
    SmoothNoise[] postures = new SmoothNoise[Bone.COUNT];
    double restless = dice.between(0, dice.chance(0.2) ? 2.8 : 1.4);
    for (int bone = 0; bone < Bone.COUNT; bone++) {
      boolean right = bone >= Bone.RIGHT_UPPER_ARM.ordinal();
      sources[bone] = right ? rightArm : bone >= Bone.LEFT_UPPER_ARM.ordinal() ? arms : body;
      double spread = POSTURE[bone] * restless;
      postures[bone] = new SmoothNoise(dice, frames, dice.between(15, 60) / step, spread, spread);
    }
    MotionClip made = new MotionClip(new Vector3d[frames], new Quaterniond[frames][Bone.COUNT]);
    for (int frame = 0; frame < frames; frame++) {
      made.roots()[frame] = body.root(frame);
      pose(sources, postures, frame, made.world()[frame]);
    }
    if (dice.chance(0.5)) {
      StanceAugmenter.restyle(made, dice, step);
    }
    for (int arm = 0; arm < Sensor.ARMS; arm++) {
      if (dice.chance(0.14)) {
        raiseArm(arm, made, dice, step);
      }
    }
    return made;
  }

  /** Swings a hanging arm forwards or sideways, up to overhead, which the library seldom shows. */
  private static void raiseArm(int arm, MotionClip motion, SplitMix64 dice, double step) {
    int upper = Sensor.bone(arm) - 1;
    double forwards = dice.between(0, 1);
    Vector3d axis = new Vector3d(-forwards, 0, Sensor.side(arm) * (1 - forwards)).normalize();
    SmoothNoise height =
        new SmoothNoise(dice, motion.frames(), dice.between(25, 90) / step, 0.5, 0.8);
    for (int frame = 0; frame < motion.frames(); frame++) {
      Quaterniond[] world = motion.world()[frame];
      Quaterniond chest = world[Bone.CHEST.ordinal()];
      Vector3d along = new Vector3d(Sensor.side(arm), 0, 0);
      double hanging =
          Ramps.ramp(-Quaternions.between(chest, world[upper]).transformUnit(along).y, -1, 1);
      double lift = 2.9 * hanging * hanging * Ramps.ramp(height.at(frame).x, -1.3, 1.3);
      Quaterniond swing = Quaternions.fromVector(chest.transformUnit(axis.mul(lift, along)));
      for (int bone = upper; bone < upper + 3; bone++) {
        world[bone].premul(swing);
      }
    }
  }

  private static void pose(
      Stretch[] sources, SmoothNoise[] postures, int frame, Quaterniond[] world) {
    for (int bone = 0; bone < Bone.COUNT; bone++) {
      Quaterniond[] source = sources[bone].world(frame);
      Vector3d posture = postures[bone].at(frame);
      int parent = Bone.ALL.get(bone).parent();
      if (bone <= Bone.SPINE.ordinal()) {
        // The pelvis only tips forwards, about the line of the hip joints, so the legs stay put.
        Vector3d turn = parent < 0 ? new Vector3d(posture.x, 0, 0) : posture;
        world[bone] = Quaternions.fromVector(turn).premul(source[bone]);
        continue;
      }
      Quaterniond local = Quaternions.between(source[parent], source[bone]);
      if (bone == Sensor.bone(0) || bone == Sensor.bone(1)) {
        Vector3d hinge = Sensor.hinge(bone == Sensor.bone(0) ? 0 : 1);
        double bend = Math.min(3.1, Math.abs(Quaternions.toVector(local).dot(hinge) + posture.x));
        local = Quaternions.fromVector(hinge.mul(bend));
      } else {
        local.mul(Quaternions.fromVector(posture));
      }
      world[bone] = local.premul(world[parent]);
    }
  }

  /** A part of one trial, at some speed, perhaps mirrored or backwards. */
  private final class Stretch {
    final int frames;
    private final Trial trial;
    private final boolean mirrored;
    private final double start;
    private final double speed;
    private Quaterniond[] latest = {};
    private int latestFrame = -1;

    /** A trial too short for {@code minFrames} is slowed down. */
    Stretch(SplitMix64 dice, int maxFrames, double step, int minFrames) {
      trial = pick(dice, minFrames * step);
      mirrored = dice.chance(0.5);
      int last = trial.frames() - 1;
      double pace = Math.min(step * dice.between(0.75, 1.3), (double) last / minFrames);
      frames = Math.max(minFrames, Math.min(maxFrames, (int) (last / Math.max(pace, 1e-9))));
      double span = pace * (frames - 1);
      double first = dice.between(0, last - span);
      boolean backwards = dice.chance(0.15);
      start = backwards ? first + span : first;
      speed = backwards ? -pace : pace;
    }

    Vector3d root(int frame) {
      double place = start + speed * frame;
      Vector3d root = trial.root((int) place).lerp(trial.root(after(place)), place - (int) place);
      return root.mul(mirrored ? -1 : 1, 1, 1);
    }

    Quaterniond[] world(int frame) {
      if (frame != latestFrame) {
        double place = start + speed * frame;
        latestFrame = frame;
        latest = new Quaterniond[Bone.COUNT];
        for (int bone = 0; bone < Bone.COUNT; bone++) {
          int from = mirrored ? MIRROR[bone] : bone;
          Quaterniond turn = trial.worldRotation((int) place, from);
          turn.nlerp(trial.worldRotation(after(place), from), place - (int) place);
          latest[bone] = mirrored ? turn.set(turn.x, -turn.y, -turn.z, turn.w) : turn;
        }
      }
      return latest;
    }

    private int after(double place) {
      return Math.min((int) place + 1, trial.frames() - 1);
    }
  }

  /** Prefers a trial of at least this many frames. */
  private Trial pick(SplitMix64 dice, double frames) {
    int index = 0;
    for (int tries = 0; tries < 8; tries++) {
      double chance = dice.between(0, chances[chances.length - 1]);
      index = 0;
      while (index + 1 < chances.length && chances[index] < chance) {
        index++;
      }
      if (trials.get(index).frames() >= frames) {
        break;
      }
    }
    return trials.get(index);
  }
}
