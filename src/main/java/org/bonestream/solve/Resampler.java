package org.bonestream.solve;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import org.bonestream.math.Quaternions;
import org.bonestream.math.Vectors;
import org.bonestream.skeleton.Bone;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.PosePart;
import org.joml.Quaterniond;

/** Poses at an even rate and with their true duration. One that is on the beat stays as it is. */
final class Resampler implements Iterable<Pose> {
  /** Timestamps are often whole milliseconds. */
  private static final double ROUNDING_US = 1000;

  private static final float GUESSED = 0.5f * Pose.MEASURED;

  private final Iterable<Pose> poses;
  private final long firstUs;
  private final double inputStepUs;
  private final double stepUs;
  private final int count;

  /** With {@code fps} 0, the rate is that of the poses. */
  Resampler(Iterable<Pose> poses, FrameInterval pace, double fps) {
    this.poses = poses;
    firstUs = pace.firstUs();
    inputStepUs = pace.stepUs();
    double durationUs = (double) pace.durationUs();
    long steps = Math.round(durationUs / (fps > 0 ? 1e6 / fps : inputStepUs));
    count = Math.toIntExact(steps + 1);
    if (fps > 0) {
      stepUs = 1e6 / fps;
    } else {
      stepUs = steps == 0 ? inputStepUs : tidy(durationUs, (double) steps);
    }
  }

  /** A whole or NTSC rate where the timestamps' rounding explains the difference. */
  private static double tidy(double durationUs, double steps) {
    double whole = Math.rint(1e6 * steps / durationUs);
    double plainUs = 1e6 / whole;
    double ntscUs = 1.001e6 / whole;
    if (Math.abs(plainUs * steps - durationUs) <= ROUNDING_US) {
      return plainUs;
    }
    return Math.abs(ntscUs * steps - durationUs) <= ROUNDING_US ? ntscUs : durationUs / steps;
  }

  int count() {
    return count;
  }

  double stepSeconds() {
    return stepUs / 1e6;
  }

  @Override
  public Iterator<Pose> iterator() {
    Iterator<Pose> source = poses.iterator();
    QuaternionContinuity hemispheres = new QuaternionContinuity();
    double toleranceUs = Math.min(1.5 * ROUNDING_US, 0.25 * Math.min(stepUs, inputStepUs));
    return new Iterator<>() {
      private int index;
      private Pose before = source.next();
      private Pose after = before;

      @Override
      public boolean hasNext() {
        return index < count;
      }

      @Override
      public Pose next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        long nowUs = firstUs + Math.round(index++ * stepUs);
        while ((double) (nowUs - after.timestampUs()) > toleranceUs && source.hasNext()) {
          before = after;
          after = source.next();
        }
        double aheadUs = (double) (after.timestampUs() - nowUs);
        if (Math.abs(aheadUs) <= toleranceUs) {
          return hemispheres.align(after);
        }
        return hemispheres.align(aheadUs < 0 ? after.at(nowUs) : between(before, after, nowUs));
      }
    };
  }

  private Pose between(Pose before, Pose after, long nowUs) {
    double gapUs = (double) (after.timestampUs() - before.timestampUs());
    float share = (float) ((double) (nowUs - before.timestampUs()) / gapUs);
    float[] rotations = new float[4 * Bone.COUNT];
    Quaterniond from = new Quaterniond();
    Quaterniond to = new Quaterniond();
    float[] confidence = Vectors.lerp(before.confidence(), after.confidence(), share);
    boolean guessed = Math.min(share, 1 - share) * gapUs > 0.75 * inputStepUs;
    for (int bone = 0; bone < Bone.COUNT; bone++) {
      Pose.store(
          Quaternions.slerp(before.rotation(bone, from), after.rotation(bone, to), share),
          rotations,
          bone);
      if (guessed) {
        confidence[bone] = Math.min(confidence[bone], GUESSED);
      }
    }
    return new Pose(
        nowUs,
        Vectors.lerp(before.root(), after.root(), share),
        rotations,
        confidence,
        before.contacts() & after.contacts(),
        partsBetween(before, after, share));
  }

  /** A part that only one of the two poses has is taken from the nearer one. */
  private static List<PosePart> partsBetween(Pose before, Pose after, float share) {
    List<PosePart> parts = new ArrayList<>();
    for (PosePart nearer : (share < 0.5 ? before : after).parts()) {
      Optional<? extends PosePart> from = before.part(nearer.getClass());
      Optional<? extends PosePart> to = after.part(nearer.getClass());
      parts.add(
          from.isPresent() && to.isPresent() ? from.get().interpolate(to.get(), share) : nearer);
    }
    return List.copyOf(parts);
  }
}
