package org.bonestream.train.pose;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.bonestream.capture.Landmark;
import org.bonestream.math.Ramps;
import org.bonestream.train.motion.MotionClip;
import org.bonestream.train.motion.MotionLibrary;
import org.bonestream.train.motion.MotionSampler;
import org.bonestream.train.motion.SmoothNoise;
import org.bonestream.train.motion.SplitMix64;
import org.bonestream.train.pose.BodyLandmarks.Attachment;
import org.bonestream.train.pose.Shot.ShotFrame;
import org.joml.Quaterniond;
import org.joml.Vector2d;
import org.joml.Vector3d;

/**
 * Films endless new motion with a simulated detector. Its errors are simpler than a real one's, but
 * its poses never repeat, so it teaches what a body can do. Their sizes vary widely about those in
 * the rendered corpus.
 */
final class SimulatedShots {
  /** The mean lengths of {@link BodyLandmarks#skeleton}, in metres. */
  private static final double[] USUAL_LENGTHS = {0.42, 0.425, 0.265, 0.24, 0.18};

  private final MotionSampler motions;

  SimulatedShots(MotionLibrary motion) {
    motions = new MotionSampler(motion);
  }

  Shot next(SplitMix64 random, int frames, double stepSeconds) {
    double[] lengths =
        Arrays.stream(USUAL_LENGTHS).map(length -> length * (1 + random.normal(0.04))).toArray();
    MotionClip motion =
        motions.next(random, BodyLandmarks.skeleton(lengths), frames, stepSeconds).clip();
    double height = random.chance(0.6) ? random.uniform(0.6, 1.7) : random.uniform(0.15, 3);
    Vector3d target = motion.roots()[frames / 2];
    double nearest =
        Math.max(
            1.6,
            1.2
                + Math.max(
                    target.distance(motion.roots()[0]),
                    target.distance(motion.roots()[frames - 1])));
    double distance = nearest * Math.exp(random.uniform(0, 1.4));
    double pitch = Math.atan2(height - target.y, distance);
    Shot shot =
        new Shot(
            motion,
            IntStream.range(0, frames).toArray(),
            new Quaterniond().rotationYXZ(random.normal(0.15), random.normal(0.1) - pitch, 0),
            new Vector3d(target.x, height, target.z + distance),
            lengths,
            false);
    detect(shot, random, stepSeconds);
    return shot;
  }

  /** Errors add up along each limb, and are larger where the trunk hides a landmark. */
  private static void detect(Shot shot, SplitMix64 random, double stepSeconds) {
    int frames = shot.frames.length;
    double level = Math.exp(random.uniform(-1.2, 0.5));
    double depthLevel = Math.exp(random.uniform(-0.9, 0.4));
    double flattening = 1 - depthLevel * random.uniform(0, 0.3);
    for (Attachment each : BodyLandmarks.ALL) {
      int i = each.landmark();
      boolean joint = each.bone() != each.joint();
      double deviation = joint ? 0.016 : 0.006;
      SmoothNoise drift =
          new SmoothNoise(
              random, frames, random.uniform(0.1, 0.5) / stepSeconds, 0.7 * deviation, deviation);
      // Now and then a joint is taken for something else, for a while.
      int wrongFrom = joint && random.chance(0.05) ? random.nextInt(frames) : frames;
      int wrongUntil = wrongFrom + 1 + (int) (random.uniform(0, 0.4) / stepSeconds);
      Vector3d wrong = random.normalVector(0.1);
      double doubt = Math.pow(random.uniform(0, 1), 3) / 3;
      for (int t = 0; t < frames; t++) {
        ShotFrame frame = shot.frames[t];
        double hidden = hiddenByTrunk(frame, frame.exact[i]);
        boolean isWrong = t >= wrongFrom && t < wrongUntil;
        Vector3d error =
            drift
                .at(t)
                .add(random.normalVector(deviation / 3))
                .mul(1 + 1.5 * hidden)
                .add(isWrong ? wrong : new Vector3d());
        error.mul(level, level, 3.5 * depthLevel);
        frame.image[i] = frame.projected(frame.exact[i]).add(error.x, error.y, 0);
        frame.world[i] = frame.exact[i].mul(1, 1, flattening, new Vector3d()).add(error);
        if (each.parent() >= 0) {
          Vector3d parent = frame.exact[each.parent()];
          double inherited = joint ? 0.5 : 1;
          Vector3d above = frame.image[each.parent()].sub(frame.projected(parent), new Vector3d());
          frame.image[i].fma(inherited, above);
          frame.world[i].fma(inherited, above).z +=
              frame.world[each.parent()].z - flattening * parent.z;
        }
        frame.visibility[i] = (1 - doubt) * (1 - 0.6 * hidden) * (isWrong ? 0.7 : 1);
      }
    }
  }

  /** From 0 to 1. */
  private static double hiddenByTrunk(ShotFrame frame, Vector3d point) {
    Vector3d trunk = frame.exact[Landmark.NOSE.ordinal()];
    double along =
        Ramps.ramp(
            (point.x * trunk.x + point.y * trunk.y)
                / (trunk.x * trunk.x + trunk.y * trunk.y + 1e-6),
            0,
            1);
    double aside = Vector2d.length(point.x - along * trunk.x, point.y - along * trunk.y);
    return Ramps.ramp(aside, 0.2, 0.1) * Ramps.ramp(along * trunk.z - point.z, 0.05, 0.2);
  }
}
