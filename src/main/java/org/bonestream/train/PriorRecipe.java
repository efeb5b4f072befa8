package org.bonestream.train;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.bonestream.capture.Layout;
import org.bonestream.capture.Observation;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.body.Prior;
import org.bonestream.solve.body.PriorCoding;
import org.bonestream.solve.net.Mlp;
import org.bonestream.train.SimulatedDetector.DetectorKind;
import org.bonestream.train.Trainer.Example;
import org.bonestream.train.motion.MotionLibrary;
import org.bonestream.train.motion.SplitMix64;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.jspecify.annotations.Nullable;

/** Teaches the body solver's two networks to undo a simulated detector's faults. */
final class PriorRecipe implements Recipe {
  private static final int POSE_EXAMPLES = 5_000_000;
  private static final int LEVEL_EXAMPLES = 1_200_000;
  private static final int MEASURED_EXAMPLES = 4000;

  /** Errors far above this, in radians, count by their size and not its square. */
  private static final float SOFT = 0.06f;

  private static final double CONTACT_WEIGHT = 0.5;
  private static final int SIGHT = PriorCoding.SHIFTS;
  private static final int PLANTED = SIGHT + 3;
  private static final List<Layout> OTHER_LAYOUTS =
      List.of(Layout.MEDIAPIPE33, Layout.BODY25, Layout.BODY25B, Layout.COCO17, Layout.H36M17);

  @Override
  public byte[] train(MotionLibrary motion, long seed, double effort, Consumer<String> progress) {
    PoseSampler poses = new PoseSampler(motion);
    Mlp level =
        Trainer.train(
            new PriorDataset(motion.skeleton(), poses, true),
            plan(List.of(PriorCoding.INPUTS, 96, 48, 3), LEVEL_EXAMPLES * effort, seed),
            line -> progress.accept("level " + line));
    Mlp pose =
        Trainer.train(
            new PriorDataset(motion.skeleton(), poses, false),
            plan(
                List.of(PriorCoding.INPUTS, 256, 192, PriorCoding.OUTPUTS),
                POSE_EXAMPLES * effort,
                seed),
            line -> progress.accept("pose " + line));
    return new Prior(level, pose).toBytes();
  }

  private static Trainer.Schedule plan(List<Integer> widths, double examples, long seed) {
    return new Trainer.Schedule(widths, (int) examples, 0.002, 0.02, seed);
  }

  @Override
  public String evaluate(byte[] model, MotionLibrary motion) {
    Mlp.Runner network = Prior.fromBytes(model).pose().runner();
    PriorDataset lesson = new PriorDataset(motion.skeleton(), new PoseSampler(motion), false);
    SplitMix64 dice = new SplitMix64(0);
    float[] nothing = new float[PriorCoding.OUTPUTS];
    double before = 0;
    double after = 0;
    int count = 0;
    for (int i = 0; i < MEASURED_EXAMPLES; i++) {
      Example example = lesson.example(DetectorKind.MEDIAPIPE, lesson.poses.recorded(dice), dice);
      if (example != null) {
        before += limbError(nothing, example.target());
        after += limbError(network.apply(example.input()), example.target());
        count++;
      }
    }
    return String.format(
        Locale.ROOT,
        "limb directions from a simulated detector: %.1f degrees off, and %.1f with the prior",
        Math.toDegrees(before / count),
        Math.toDegrees(after / count));
  }

  private static double limbError(float[] output, float[] target) {
    double sum = 0;
    int count = 0;
    for (int vector = 0; vector < PriorCoding.VECTORS; vector++) {
      if (PriorCoding.isLong(vector)) {
        sum += miss(output, target, vector, new Vector3d()).length();
        count++;
      }
    }
    return sum / count;
  }

  private static Vector3d miss(float[] output, float[] target, int vector, Vector3d dest) {
    int at = 3 * vector;
    return dest.set(target[SIGHT], target[SIGHT + 1], target[SIGHT + 2])
        .mul(output[PriorCoding.SHIFTS + vector])
        .add(output[at], output[at + 1], output[at + 2])
        .sub(target[at], target[at + 1], target[at + 2]);
  }

  private static final class PriorDataset implements Trainer.Dataset {
    private final PriorCoding.Teacher teacher =
        new PriorCoding.Teacher(SimulatedDetector.FIELD_OF_VIEW);
    private final Skeleton skeleton;
    private final PoseSampler poses;
    private final boolean ofLevel;

    PriorDataset(Skeleton skeleton, PoseSampler poses, boolean ofLevel) {
      this.skeleton = skeleton;
      this.poses = poses;
      this.ofLevel = ofLevel;
    }

    @Override
    public void draw(SplitMix64 dice, Consumer<Example> out) {
      DetectorKind source =
          dice.chance(0.65)
              ? dice.chance(0.85) ? DetectorKind.MEDIAPIPE : DetectorKind.MEDIAPIPE_WORLD_ONLY
              : dice.chance(0.5) ? DetectorKind.LIFTER : DetectorKind.TRIANGULATED;
      Example example = example(source, poses.varied(dice), dice);
      if (example != null) {
        out.accept(example);
      }
    }

    @Nullable Example example(DetectorKind source, PoseSampler.Drawn pose, SplitMix64 dice) {
      Quaterniond camera = viewpoint(dice);
      Quaterniond[] world = pose.world();
      for (Quaterniond rotation : world) {
        rotation.premul(camera);
      }
      boolean anyLayout =
          source == DetectorKind.LIFTER
              || (source == DetectorKind.TRIANGULATED && dice.chance(0.5));
      Layout layout = OTHER_LAYOUTS.get(anyLayout ? dice.nextInt(OTHER_LAYOUTS.size()) : 0);
      Vector3d[] marks = Mannequin.marks(skeleton, world, layout, dice);
      Vector3d forward = world[0].transformUnit(new Vector3d(0, 0, 1));

      Observation seen = SimulatedDetector.detect(source, layout, marks, forward, dice);
      Vector3d up = camera.transformUnit(new Vector3d(0, 1, 0));
      double doubt = source == DetectorKind.TRIANGULATED ? 0.3 : 1;
      Vector3d told = dice.normalVector(doubt).mul(0.02, 0, 0.06).add(up).normalize();
      PriorCoding.Case made =
          teacher.explain(
              seen, world, learnedBuild(marks, source, dice), up, ofLevel ? null : told);
      if (made == null) {
        return null;
      }
      if (ofLevel) {
        return new Example(made.input(), made.up());
      }
      float[] target = Arrays.copyOf(made.offsets(), PLANTED + 2);
      System.arraycopy(made.sight(), 0, target, SIGHT, 3);
      target[PLANTED] = pose.planted()[0] ? 1 : 0;
      target[PLANTED + 1] = pose.planted()[1] ? 1 : 0;
      return new Example(made.input(), target);
    }

    /** The performer's proportions as the solver would know them by now: roughly, or not yet. */
    private static double[] learnedBuild(Vector3d[] marks, DetectorKind source, SplitMix64 dice) {
      double[] build = PriorCoding.build(marks);
      double known = Math.min(1, dice.uniform(0.3, 2));
      double error = source == DetectorKind.MEDIAPIPE_WORLD_ONLY ? 0.06 : 0.03;
      Arrays.setAll(build, i -> 1 + known * (build[i] - 1) + dice.normal(error));
      return build;
    }

    /** From model space to the camera's frame. People mostly face a camera that is about level. */
    private Quaterniond viewpoint(SplitMix64 dice) {
      double heading = dice.chance(0.5) ? dice.normal(0.6) : dice.uniform(-Math.PI, Math.PI);
      // A narrow range would teach the level network to doubt a real tilt.
      double pitch = ofLevel ? dice.uniform(-0.55, 0.65) : 0.05 + dice.normal(0.2);
      return PoseSampler.turn(new Vector3d(0, 0, dice.normal(ofLevel ? 0.12 : 0.04)))
          .mul(PoseSampler.turn(new Vector3d(pitch, 0, 0)))
          .mul(0, StrictMath.sin(heading / 2), 0, StrictMath.cos(heading / 2));
    }

    @Override
    public double loss(float[] output, float[] target, float[] gradient) {
      Vector3d miss = new Vector3d();
      if (ofLevel) {
        miss.set(output[0] - target[0], output[1] - target[1], output[2] - target[2]);
        return soften(miss, 1, gradient, 0);
      }
      double loss = 0;
      for (int vector = 0; vector < PriorCoding.VECTORS; vector++) {
        double weight = PriorCoding.isLong(vector) ? 2 : 1;
        loss += soften(miss(output, target, vector, miss), weight, gradient, 3 * vector);
        gradient[PriorCoding.SHIFTS + vector] =
            (float) miss.dot(target[SIGHT], target[SIGHT + 1], target[SIGHT + 2]);
      }
      for (int side = 0; side < 2; side++) {
        double chance = 1 / (1 + StrictMath.exp(-output[PriorCoding.CONTACTS + side]));
        double wrong = chance - target[PLANTED + side];
        gradient[PriorCoding.CONTACTS + side] = (float) (CONTACT_WEIGHT * wrong);
        loss -= CONTACT_WEIGHT * StrictMath.log(1 - Math.abs(wrong) + 1e-9);
      }
      return loss;
    }

    /** Returns the softened length of a miss, and turns the miss into its gradient. */
    private static double soften(Vector3d miss, double weight, float[] gradient, int at) {
      double length = Math.sqrt(miss.lengthSquared() + SOFT * SOFT);
      miss.mul(weight / length);
      gradient[at] = (float) miss.x;
      gradient[at + 1] = (float) miss.y;
      gradient[at + 2] = (float) miss.z;
      return weight * length;
    }
  }
}
