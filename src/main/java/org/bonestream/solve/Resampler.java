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

/**
 * Resamples poses to an even rate, and keeps their true duration. A pose whose timestamp is on the
 * output grid passes through without interpolation.
 */
final class Resampler implements Iterable<Pose> {
  /** The allowance for timestamps that were rounded to whole milliseconds. */
  private static final double ROUNDING_US = 1000;

  /** The highest confidence of a pose that is interpolated inside a gap. */
  private static final float MAX_GAP_CONFIDENCE = 0.5f * Pose.MIN_MEASURED_CONFIDENCE;

  private final Iterable<Pose> poses;
  private final long firstUs;
  private final double inputStepUs;
  private final double stepUs;
  private final int count;

  /** With {@code fps} 0, the rate is that of the poses. */
  Resampler(Iterable<Pose> poses, FrameInterval interval, double fps) {
    this.poses = poses;
    firstUs = interval.firstUs();
    inputStepUs = interval.stepUs();
    double durationUs = (double) interval.durationUs();
    long steps = Math.round(durationUs / (fps > 0 ? 1e6 / fps : inputStepUs));
    count = Math.toIntExact(steps + 1);
    if (fps > 0) {
      stepUs = 1e6 / fps;
    } else {
      stepUs = steps == 0 ? inputStepUs : snapToStandardRate(durationUs, (double) steps);
    }
  }

  /**
   * The frame interval in microseconds: that of a whole or an NTSC rate, if the timestamps'
   * rounding explains the difference.
   */
  private static double snapToStandardRate(double durationUs, double steps) {
    double wholeFps = Math.rint(1e6 * steps / durationUs);
    double wholeUs = 1e6 / wholeFps;
    double ntscUs = 1.001e6 / wholeFps;
    if (Math.abs(wholeUs * steps - durationUs) <= ROUNDING_US) {
      return wholeUs;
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
    QuaternionContinuity continuity = new QuaternionContinuity();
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
          return continuity.align(after);
        }
        return continuity.align(
            aheadUs < 0 ? after.withTimestamp(nowUs) : interpolate(before, after, nowUs));
      }
    };
  }

  private Pose interpolate(Pose before, Pose after, long nowUs) {
    double gapUs = (double) (after.timestampUs() - before.timestampUs());
    float fraction = (float) ((double) (nowUs - before.timestampUs()) / gapUs);
    float[] rotations = new float[4 * Bone.COUNT];
    Quaterniond from = new Quaterniond();
    Quaterniond to = new Quaterniond();
    float[] confidence = Vectors.lerp(before.confidence(), after.confidence(), fraction);
    boolean inGap = Math.min(fraction, 1 - fraction) * gapUs > 0.75 * inputStepUs;
    for (int bone = 0; bone < Bone.COUNT; bone++) {
      Pose.store(
          Quaternions.slerp(before.rotation(bone, from), after.rotation(bone, to), fraction),
          rotations,
          bone);
      if (inGap) {
        confidence[bone] = Math.min(confidence[bone], MAX_GAP_CONFIDENCE);
      }
    }
    return new Pose(
        nowUs,
        Vectors.lerp(before.root(), after.root(), fraction),
        rotations,
        confidence,
        before.contacts() & after.contacts(),
        interpolateParts(before, after, fraction));
  }

  /** A part that only one of the two poses has is taken from the nearer one. */
  private static List<PosePart> interpolateParts(Pose before, Pose after, float fraction) {
    List<PosePart> parts = new ArrayList<>();
    for (PosePart nearer : (fraction < 0.5 ? before : after).parts()) {
      Optional<? extends PosePart> from = before.part(nearer.getClass());
      Optional<? extends PosePart> to = after.part(nearer.getClass());
      parts.add(
          from.isPresent() && to.isPresent() ? from.get().interpolate(to.get(), fraction) : nearer);
    }
    return List.copyOf(parts);
  }
}
