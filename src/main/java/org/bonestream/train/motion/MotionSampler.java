package org.bonestream.train.motion;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.bonestream.common.BadInputException;
import org.bonestream.math.Quaternions;
import org.bonestream.math.Ramps;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.solve.inertial.Sensor;
import org.bonestream.train.motion.KeyPoses.Family;
import org.bonestream.train.motion.MotionLibrary.Trial;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/**
 * Draws endless varied motion for any skeleton: augmented recordings, and motion that is generated
 * from key poses. It never changes, so threads may share it.
 */
public final class MotionSampler {
  /** The cosine of half of 25 degrees, the most that a bone really turns between two frames. */
  private static final double MIN_STEP_COSINE = 0.9763;

  private static final double MAX_STEP_METERS = 0.2;
  private static final double MAX_HINGE_RADIANS = Math.toRadians(155);
  private static final int MIN_FRAMES = 15;

  /** Whoever is off the floor for longer is climbing, or standing on something. */
  private static final int MAX_FLIGHT_FRAMES = 48;

  /**
   * A clip with the floor at y = 0, which starts over the origin with any heading.
   *
   * @param source the name of the trial that gave the body, or {@code made_<family>}
   */
  public record Sample(String source, MotionClip clip) {}

  /**
   * What to draw.
   *
   * @param generated the share of clips that are generated
   * @param floor the share of those that are floor postures
   * @param plain whether recordings are only mirrored and changed in speed
   */
  public record Mix(double generated, double floor, boolean plain) {
    public static final Mix DEFAULT = new Mix(0.45, 0.56, false);
  }

  /** A run of believable frames, and whether more than the feet come near the floor in it. */
  private record UsableRun(Trial trial, boolean floor, double weight) {}

  private final Skeleton recordedSkeleton;
  private final Mix mix;
  private final List<UsableRun> runs = new ArrayList<>();
  private final MotionAugmenter augmenter;
  private final List<Family> families = new KeyPoses().families;

  public MotionSampler(MotionLibrary library) {
    this(library, Mix.DEFAULT);
  }

  public MotionSampler(MotionLibrary library, Mix mix) {
    this.mix = mix;
    recordedSkeleton = library.skeleton();
    library.trials().forEach(this::addRuns);
    if (runs.isEmpty()) {
      throw new BadInputException(
          "the motion has no quarter of a second that is smooth and on the floor");
    }
    augmenter =
        new MotionAugmenter(
            new MotionLibrary(recordedSkeleton, runs.stream().map(UsableRun::trial).toList()));
  }

  /** Makes exactly this many frames, {@code stepSeconds} apart. */
  public Sample next(SplitMix64 random, Skeleton skeleton, int frames, double stepSeconds) {
    double step = stepSeconds * MotionLibrary.FRAMES_PER_SECOND;
    UsableRun run =
        pick(
            random,
            runs,
            each -> each.weight() * Math.min(1, each.trial().frames() / (frames * step)));
    Sample sample;
    if (random.chance(mix.generated())) {
      boolean floor = random.chance(mix.floor());
      Family family = pick(random, families, each -> each.floor() == floor ? each.weight() : 0);
      sample =
          new Sample(
              "made_" + family.name(),
              MotionGenerator.generate(random, family, run.trial(), skeleton, frames, stepSeconds));
    } else {
      // Other arms or another posture would take a body on the floor off its supports.
      MotionClip clip =
          augmenter.next(random, run.trial(), frames, step, mix.plain() || run.floor());
      Arrays.stream(clip.world()).forEach(MotionSampler::limitHinges);
      RootFit.apply(clip, recordedSkeleton, skeleton, stepSeconds);
      sample = new Sample(run.trial().name(), clip);
    }
    Quaterniond heading = new Quaterniond().rotationY(random.uniform(0, 2 * Math.PI));
    Vector3d start = sample.clip().roots()[0].mul(1, 0, 1, new Vector3d());
    for (int frame = 0; frame < frames; frame++) {
      heading.transformUnit(sample.clip().roots()[frame].sub(start));
      for (Quaterniond rotation : sample.clip().world()[frame]) {
        rotation.premul(heading);
      }
    }
    return sample;
  }

  private static <T> T pick(SplitMix64 random, List<T> items, ToDoubleFunction<T> weight) {
    double left = random.uniform(0, items.stream().mapToDouble(weight).sum());
    int index = -1;
    while (left >= 0 && index + 1 < items.size()) {
      left -= weight.applyAsDouble(items.get(++index));
    }
    return items.get(index);
  }

  /** The part of a rotation that is about a hinge, within the range of an elbow or knee. */
  static double hingeAngle(Quaterniond local, Vector3dc hinge) {
    double sine = hinge.dot(local.x, local.y, local.z) * (local.w < 0 ? -1 : 1);
    return Math.min(MAX_HINGE_RADIANS, 2 * Math.asin(Ramps.ramp(sine, 0, 1)));
  }

  private static void limitHinges(Quaterniond[] world) {
    for (int limb = 0; limb < Sensor.LIMBS; limb++) {
      int lower = Sensor.bone(limb);
      Vector3d hinge = Sensor.hinge(limb);
      double angle = hingeAngle(Quaternions.relative(world[lower - 1], world[lower]), hinge);
      world[lower].fromAxisAngleRad(hinge, angle).premul(world[lower - 1]);
    }
  }

  /** Cuts a trial where a step is too large to be real, and leaves out what is off the floor. */
  private void addRuns(Trial trial) {
    BodySurface body = new BodySurface(recordedSkeleton);
    int first = 0;
    int airborne = 0;
    for (int frame = 0; frame < trial.frames(); frame++) {
      boolean aloft = body.pose(trial.root(frame), trial.worldRotations(frame)).lowest(0) > 0.1;
      airborne = aloft ? airborne + 1 : 0;
      if (airborne > MAX_FLIGHT_FRAMES) {
        addRun(trial, first, frame - airborne, body);
        first = frame + 1;
      } else if (frame > first && isTooLargeStep(trial, frame)) {
        addRun(trial, first, frame - 1, body);
        first = frame + 1;
      }
    }
    addRun(trial, first, trial.frames(), body);
  }

  private static boolean isTooLargeStep(Trial trial, int frame) {
    for (int bone = 0; bone < Bone.COUNT; bone++) {
      if (Math.abs(trial.worldRotation(frame, bone).dot(trial.worldRotation(frame - 1, bone)))
          < MIN_STEP_COSINE) {
        return true;
      }
    }
    return trial.root(frame).distance(trial.root(frame - 1)) > MAX_STEP_METERS;
  }

  /** A run weighs more the farther its limbs are from hanging, as in a dance or on the floor. */
  private void addRun(Trial trial, int from, int to, BodySurface body) {
    if (to - from < MIN_FRAMES) {
      return;
    }
    double lifted = 0;
    double onFloor = 0;
    for (int frame = from; frame < to; frame++) {
      body.pose(trial.root(frame), trial.worldRotations(frame));
      onFloor += body.lowest(BodySurface.FOOT_SPHERES) < 0.06 ? 1 : 0;
      for (int limb = 0; limb < Sensor.LIMBS; limb++) {
        int lower = Sensor.bone(limb);
        lifted +=
            (1 + body.joints[lower].sub(body.joints[lower - 1], new Vector3d()).normalize().y)
                / Sensor.LIMBS;
      }
    }
    int frames = to - from;
    float[] values =
        Arrays.copyOfRange(
            trial.values(), from * MotionLibrary.COLUMNS, to * MotionLibrary.COLUMNS);
    double weight = Math.pow(frames, 0.7) * (0.2 + (lifted + onFloor) / frames);
    runs.add(new UsableRun(new Trial(trial.name(), values), onFloor > 0, weight));
  }
}
