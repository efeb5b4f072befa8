package org.bonestream.train.motion;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.bonestream.math.Quaternions;
import org.bonestream.math.Ramps;
import org.bonestream.skeleton.Bone;
import org.bonestream.solve.inertial.Sensor;
import org.bonestream.train.motion.MotionLibrary.Trial;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Data augmentation: makes endless new motion from a small library, so that a network does not
 * memorize the recordings. An excerpt is mirrored, reversed, changed in speed, given another
 * trial's arms, and offset by a random posture and stance.
 */
public final class MotionAugmenter {
  /** The index of each bone's counterpart on the other side of the body. */
  private static final int[] OPPOSITE_BONES = {
    0, 4, 5, 6, 1, 2, 3, 7, 8, 9, 10, 14, 15, 16, 11, 12, 13
  };

  /** The standard deviation of each bone's posture between people, in radians per axis. */
  private static final double[] POSTURE_DEVIATIONS = {
    0.04, 0, 0, 0.03, 0, 0, 0.03, 0.025, 0.025, 0.04, 0.05, 0.11, 0.13, 0.07, 0.11, 0.13, 0.07
  };

  private final List<Trial> trials;

  /**
   * The running sums of the trials' sampling weights. Long trials repeat themselves, so a weight is
   * the square root of the length.
   */
  private final double[] cumulativeWeights;

  public MotionAugmenter(MotionLibrary motion) {
    trials = motion.trials();
    cumulativeWeights = new double[trials.size()];
    double sum = 0;
    for (int i = 0; i < cumulativeWeights.length; i++) {
      sum += Math.sqrt(trials.get(i).frames());
      cumulativeWeights[i] = sum;
    }
  }

  /** The index of the same bone on the other side of the body. */
  public static int opposite(int bone) {
    return OPPOSITE_BONES[bone];
  }

  /**
   * Makes up to {@code maxFrames} frames.
   *
   * @param step sixtieths of a second between them
   */
  public MotionClip next(SplitMix64 random, int maxFrames, double step) {
    return augment(new Excerpt(random, maxFrames, step, 1), random, step);
  }

  /** Makes exactly this many frames from a trial. A plain clip is only mirrored and retimed. */
  MotionClip next(SplitMix64 random, Trial trial, int frames, double step, boolean plain) {
    Excerpt body = new Excerpt(random, trial, frames, step);
    if (!plain) {
      return augment(body, random, step);
    }
    MotionClip clip = new MotionClip(new Vector3d[frames], new Quaterniond[frames][]);
    Arrays.setAll(clip.roots(), body::root);
    Arrays.setAll(clip.world(), body::world);
    return clip;
  }

  private MotionClip augment(Excerpt body, SplitMix64 random, double step) {
    int frames = body.frames;
    Excerpt[] sources = new Excerpt[Bone.COUNT];
    Excerpt arms = random.chance(0.3) ? new Excerpt(random, frames, step, frames) : body;
    Excerpt rightArm = random.chance(0.15) ? new Excerpt(random, frames, step, frames) : arms;
    SmoothNoise[] postures = new SmoothNoise[Bone.COUNT];
    double postureScale = random.uniform(0, random.chance(0.2) ? 2.8 : 1.4);
    for (int bone = 0; bone < Bone.COUNT; bone++) {
      boolean right = bone >= Bone.RIGHT_UPPER_ARM.ordinal();
      sources[bone] = right ? rightArm : bone >= Bone.LEFT_UPPER_ARM.ordinal() ? arms : body;
      double deviation = POSTURE_DEVIATIONS[bone] * postureScale;
      postures[bone] =
          new SmoothNoise(random, frames, random.uniform(15, 60) / step, deviation, deviation);
    }
    MotionClip clip = new MotionClip(new Vector3d[frames], new Quaterniond[frames][Bone.COUNT]);
    for (int frame = 0; frame < frames; frame++) {
      clip.roots()[frame] = body.root(frame);
      composePose(sources, postures, frame, clip.world()[frame]);
    }
    if (random.chance(0.5)) {
      StanceAugmenter.augment(clip, random, step);
    }
    for (int arm = 0; arm < Sensor.ARMS; arm++) {
      if (random.chance(0.14)) {
        raiseArm(arm, clip, random, step);
      }
    }
    return clip;
  }

  /** Swings a hanging arm forwards or sideways, up to overhead, which the library seldom shows. */
  private static void raiseArm(int arm, MotionClip motion, SplitMix64 random, double step) {
    int upper = Sensor.bone(arm) - 1;
    double forwards = random.uniform(0, 1);
    Vector3d axis = new Vector3d(-forwards, 0, Sensor.side(arm) * (1 - forwards)).normalize();
    SmoothNoise height =
        new SmoothNoise(random, motion.frames(), random.uniform(25, 90) / step, 0.5, 0.8);
    for (int frame = 0; frame < motion.frames(); frame++) {
      Quaterniond[] world = motion.world()[frame];
      Quaterniond chest = world[Bone.CHEST.ordinal()];
      Vector3d along = new Vector3d(Sensor.side(arm), 0, 0);
      double hanging =
          Ramps.ramp(-Quaternions.relative(chest, world[upper]).transformUnit(along).y, -1, 1);
      double lift = 2.9 * hanging * hanging * Ramps.ramp(height.at(frame).x, -1.3, 1.3);
      Quaterniond swing = Quaternions.fromVector(chest.transformUnit(axis.mul(lift, along)));
      for (int bone = upper; bone < upper + 3; bone++) {
        world[bone].premul(swing);
      }
    }
  }

  private static void composePose(
      Excerpt[] sources, SmoothNoise[] postures, int frame, Quaterniond[] world) {
    for (int bone = 0; bone < Bone.COUNT; bone++) {
      Quaterniond[] source = sources[bone].world(frame);
      Vector3d posture = postures[bone].at(frame);
      int parent = Bone.ALL.get(bone).parent();
      if (bone <= Bone.SPINE.ordinal()) {
        // The pelvis only tips forwards, about the line of the hip joints, so the legs stay put.
        Vector3d rotation = parent < 0 ? new Vector3d(posture.x, 0, 0) : posture;
        world[bone] = Quaternions.fromVector(rotation).premul(source[bone]);
        continue;
      }
      Quaterniond local = Quaternions.relative(source[parent], source[bone]);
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
  private final class Excerpt {
    final int frames;
    private final Trial trial;
    private final boolean mirrored;
    private final IntToDoubleFunction sourceFrames;
    private Quaterniond[] cached = {};
    private int cachedFrame = -1;

    /** A trial that is too short for {@code minFrames} is slowed down. */
    Excerpt(SplitMix64 random, int maxFrames, double step, int minFrames) {
      trial = pickTrial(random, minFrames * step);
      mirrored = random.chance(0.5);
      int last = trial.frames() - 1;
      double stride = Math.min(step * random.uniform(0.75, 1.3), (double) last / minFrames);
      frames = Math.max(minFrames, Math.min(maxFrames, (int) (last / Math.max(stride, 1e-9))));
      double span = stride * (frames - 1);
      double first = random.uniform(0, last - span);
      boolean backwards = random.chance(0.15);
      double start = backwards ? first + span : first;
      double speed = backwards ? -stride : stride;
      sourceFrames = frame -> start + speed * frame;
    }

    /** A trial that is too short plays to and fro, as a triangle wave with rounded corners. */
    Excerpt(SplitMix64 random, Trial trial, int frames, double step) {
      this.trial = trial;
      this.frames = frames;
      mirrored = random.chance(0.5);
      int last = trial.frames() - 1;
      double stride = step * random.uniform(0.8, 1.25);
      double spare = last - stride * (frames - 1);
      double place = random.uniform(0, 1);
      double peak = Math.asin(0.98);
      double rate = 2 * stride * peak / (0.98 * last);
      sourceFrames =
          spare >= 0
              ? frame -> place * spare + stride * frame
              : frame -> last * (1 - Math.asin(0.98 * Math.cos(place + rate * frame)) / peak) / 2;
    }

    Vector3d root(int frame) {
      double sourceFrame = sourceFrames.applyAsDouble(frame);
      Vector3d root =
          trial
              .root((int) sourceFrame)
              .lerp(trial.root(after(sourceFrame)), sourceFrame - (int) sourceFrame);
      return root.mul(mirrored ? -1 : 1, 1, 1);
    }

    Quaterniond[] world(int frame) {
      if (frame != cachedFrame) {
        double sourceFrame = sourceFrames.applyAsDouble(frame);
        cachedFrame = frame;
        cached = new Quaterniond[Bone.COUNT];
        for (int bone = 0; bone < Bone.COUNT; bone++) {
          int from = mirrored ? OPPOSITE_BONES[bone] : bone;
          Quaterniond rotation = trial.worldRotation((int) sourceFrame, from);
          rotation.nlerp(
              trial.worldRotation(after(sourceFrame), from), sourceFrame - (int) sourceFrame);
          cached[bone] =
              mirrored ? rotation.set(rotation.x, -rotation.y, -rotation.z, rotation.w) : rotation;
        }
      }
      return cached;
    }

    private int after(double sourceFrame) {
      return Math.min((int) sourceFrame + 1, trial.frames() - 1);
    }
  }

  /** Prefers a trial of at least this many frames. */
  private Trial pickTrial(SplitMix64 random, double frames) {
    int index = 0;
    for (int tries = 0; tries < 8; tries++) {
      double draw = random.uniform(0, cumulativeWeights[cumulativeWeights.length - 1]);
      index = 0;
      while (index + 1 < cumulativeWeights.length && cumulativeWeights[index] < draw) {
        index++;
      }
      if (trials.get(index).frames() >= frames) {
        break;
      }
    }
    return trials.get(index);
  }
}
