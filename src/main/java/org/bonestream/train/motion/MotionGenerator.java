package org.bonestream.train.motion;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.bonestream.math.Quaternions;
import org.bonestream.math.Ramps;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.inertial.Sensor;
import org.bonestream.train.motion.KeyPoses.Family;
import org.bonestream.train.motion.KeyPoses.KeyStep;
import org.bonestream.train.motion.MotionLibrary.Trial;
import org.joml.Quaterniond;
import org.joml.Vector3d;

/**
 * Makes one clip of a family of {@link KeyPoses}: it eases from key to key with a random style and
 * tempo, may take the free arms, the spine and the head from a recording, and has a {@link
 * ContactSolver} keep the contacts.
 */
final class MotionGenerator {
  private static final double STEP = ContactSolver.STEP_SECONDS;
  private static final int SETTLING_STEPS = 8;
  private static final int[] ARM_SPHERES = BodySurface.named("elbow", "wrist", "fingers");

  /** A change of every channel. Times are seconds, and the flight is 0 where there is no jump. */
  private record Transition(double start, double seconds, double[] change, double flightSeconds) {}

  private final SplitMix64 random;
  private final List<Transition> transitions = new ArrayList<>();
  private final double[] last = new double[KeyPoses.CHANNELS];
  private final boolean[] recorded = new boolean[Bone.COUNT];

  /** How many seconds each arm is behind the body, left then right. */
  private final double[] armLags = new double[2];

  private final Trial trial;
  private final int trialStart;

  private MotionGenerator(SplitMix64 random, Family family, Trial trial, double seconds) {
    this.random = random;
    this.trial = trial;
    trialStart = random.nextInt(trial.frames());
    plan(family, seconds);
    boolean arms = random.chance(0.3);
    for (int arm = 0; arm < 2; arm++) {
      if (isFree(arm)) {
        armLags[arm] = random.normal(0.08 * family.minSeconds());
        int upper = Sensor.bone(arm) - 1;
        Arrays.fill(recorded, upper, upper + 3, arms && random.chance(0.85));
      }
    }
    Arrays.fill(recorded, Bone.SPINE.ordinal(), Bone.NECK.ordinal(), random.chance(0.2));
    Arrays.fill(recorded, Bone.NECK.ordinal(), Bone.HEAD.ordinal() + 1, random.chance(0.3));
  }

  static MotionClip generate(
      SplitMix64 random,
      Family family,
      Trial trial,
      Skeleton skeleton,
      int frames,
      double stepSeconds) {
    int knots = (int) ((frames - 1) * stepSeconds / STEP) + 4;
    MotionGenerator generator = new MotionGenerator(random, family, trial, knots * STEP);
    ContactSolver solver = new ContactSolver(skeleton, random);
    Vector3d[] roots = new Vector3d[knots];
    Quaterniond[][] local = new Quaterniond[knots][];
    for (int step = -SETTLING_STEPS; step < knots; step++) {
      int knot = Math.max(0, step);
      for (Transition move : generator.transitions) {
        if (move.flightSeconds() > 0
            && step > 0
            && (int) ((move.start() + 0.65 * move.seconds()) / STEP) + 1 == step) {
          solver.jump(move.flightSeconds());
        }
      }
      double[] key = generator.keyAt(knot * STEP);
      local[knot] = solver.step(key, generator.graft(knot, key), step < -1);
      roots[knot] = solver.root();
    }
    return resample(roots, local, frames, stepSeconds);
  }

  private void plan(Family family, double seconds) {
    double[] style = vary(new double[KeyPoses.CHANNELS], random.uniform(0.4, 1.3), true);
    int mirror = random.chance(0.5) ? 1 : -1;
    int direction = random.chance(0.7) ? 1 : -1;
    double tempo = random.uniform(family.minSeconds(), family.maxSeconds());
    double holdChance = family.maxSeconds() < 0.7 ? 0 : random.uniform(0, 0.6);
    int index = random.nextInt(family.steps().size());
    // The first key is reached before the clip starts, and the next one or two may be as well.
    for (double time = -tempo * random.uniform(1.3, 3.3); time < seconds; index += direction) {
      KeyStep step = family.steps().get(Math.floorMod(index, family.steps().size()));
      double[] key = new double[KeyPoses.CHANNELS];
      step.pose().draw(key, random, random.uniform(0, 1), 0, mirror);
      Arrays.setAll(key, i -> key[i] + style[i]);
      double duration = tempo * random.uniform(0.8, 1.25);
      double pause = step.jumps() ? duration * random.uniform(0, 0.6) : 0;
      moveTo(vary(key, 0.4, false), time, duration, step.jumps() ? 0.7 * duration + pause : 0);
      time += step.passes() ? 0.65 * duration : duration + pause;
      if (!step.passes() && !step.jumps() && random.chance(holdChance)) {
        double hold = random.uniform(0.4, 2.5);
        moveTo(vary(last.clone(), random.uniform(0, 0.4), false), time, hold, 0);
        time += hold;
      }
    }
  }

  /** Adds noise to the angles in place. A symmetric style is mostly the same on both sides. */
  private double[] vary(double[] key, double scale, boolean symmetric) {
    Map<String, Double> shared = new HashMap<>();
    for (int i = 0; i < KeyPoses.ANGLES; i++) {
      JointAxis axis = JointAxis.ALL.get(i);
      double noise = random.normal(1);
      if (symmetric && axis.side() != 0) {
        noise = 0.5 * noise + shared.computeIfAbsent(axis.name(), name -> random.normal(0.85));
      }
      key[i] = axis.clamp(key[i] + scale * axis.deviation() * noise);
    }
    return key;
  }

  private void moveTo(double[] key, double start, double seconds, double flightSeconds) {
    double[] change = new double[key.length];
    Arrays.setAll(change, i -> key[i] - last[i]);
    System.arraycopy(key, 0, last, 0, key.length);
    transitions.add(new Transition(start, seconds, change, flightSeconds));
  }

  private boolean isFree(int arm) {
    for (Transition move : transitions) {
      for (int i = arm; i < ARM_SPHERES.length; i += 2) {
        if (move.change()[KeyPoses.ANGLES + ARM_SPHERES[i]] + move.change()[KeyPoses.BAR] > 0) {
          return false;
        }
      }
    }
    return true;
  }

  private double[] keyAt(double time) {
    double[] key = transitions.get(0).change().clone();
    // The arms' axes come last, seven for each.
    int[] ends = {KeyPoses.ANGLES - 14, KeyPoses.ANGLES - 7, KeyPoses.ANGLES, key.length};
    for (Transition move : transitions.subList(1, transitions.size())) {
      for (int part = 0, i = 0; part < ends.length; i = ends[part++]) {
        double start = move.start() + (part == 1 || part == 2 ? armLags[part - 1] : 0);
        double fraction = Ramps.ramp(time, start, start + move.seconds());
        double eased = fraction * fraction * (3 - 2 * fraction);
        for (; eased > 0 && i < ends[part]; i++) {
          key[i] += eased * move.change()[i];
        }
      }
    }
    return key;
  }

  /** Returns the recording's rotations, which replace the key's arms and add to its spine. */
  private Quaterniond[] graft(int knot, double[] key) {
    int end = trial.frames() - 1;
    int frame =
        Math.abs(
            (trialStart + (int) Math.round(knot * STEP * MotionLibrary.FRAMES_PER_SECOND))
                    % (2 * end)
                - end);
    Quaterniond[] grafts = new Quaterniond[Bone.COUNT];
    Arrays.setAll(
        grafts,
        bone ->
            recorded[bone]
                ? Quaternions.relative(
                    trial.worldRotation(frame, Bone.ALL.get(bone).parent()),
                    trial.worldRotation(frame, bone))
                : new Quaterniond());
    for (int i = 0; i < KeyPoses.ANGLES; i++) {
      JointAxis axis = JointAxis.ALL.get(i);
      if (recorded[axis.bone()] && axis.name().equals("elbow")) {
        key[i] = MotionSampler.hingeAngle(grafts[axis.bone()], axis.axis());
        grafts[axis.bone()].identity();
      } else if (recorded[axis.bone()]) {
        key[i] = axis.side() == 0 ? 0.7 * key[i] : axis.rest();
      }
    }
    return grafts;
  }

  /** A quadratic B-spline is smooth, and keeps hinges pure and the acceleration of a jump true. */
  private static MotionClip resample(
      Vector3d[] roots, Quaterniond[][] local, int frames, double stepSeconds) {
    MotionClip clip = new MotionClip(new Vector3d[frames], new Quaterniond[frames][Bone.COUNT]);
    for (int frame = 0; frame < frames; frame++) {
      int knot = (int) (frame * stepSeconds / STEP);
      double fraction = frame * stepSeconds / STEP - knot;
      double before = (1 - fraction) * (1 - fraction) / 2;
      double after = fraction * fraction / 2;
      clip.roots()[frame] =
          new Vector3d()
              .fma(before, roots[knot])
              .fma(1 - before - after, roots[knot + 1])
              .fma(after, roots[knot + 2]);
      Quaterniond[] world = clip.world()[frame];
      for (int bone = 0; bone < Bone.COUNT; bone++) {
        world[bone] =
            Quaternions.nlerp(local[knot + 1][bone], local[knot][bone], before / (1 - after))
                .nlerp(local[knot + 2][bone], after);
        if (bone > 0) {
          world[bone].premul(world[Bone.ALL.get(bone).parent()]);
        }
      }
    }
    return clip;
  }
}
