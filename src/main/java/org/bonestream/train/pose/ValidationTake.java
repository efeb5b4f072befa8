package org.bonestream.train.pose;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bonestream.capture.Observation;
import org.bonestream.skeleton.Skeleton;
import org.bonestream.train.corpus.Corpus;
import org.bonestream.train.corpus.CorpusClip;
import org.bonestream.train.motion.MotionClip;
import org.bonestream.train.motion.MotionLibrary;
import org.bonestream.train.motion.SplitMix64;

/**
 * Detections with no augmentation, and the motion that a solver should find in them.
 *
 * @param truth in model space, with the camera facing -Z
 */
public record ValidationTake(List<Observation> observations, MotionClip truth, Skeleton skeleton) {
  /** The tangent of half the field of view across the observations' diagonal. */
  public static final double HALF_FOV_TANGENT = ImitatedSource.HALF_FOV_TANGENT;

  private static final int SIMULATED_TAKES = 40;
  private static final int SIMULATED_FRAMES = 60;

  /** The clips of the corpus or, if it has none, the motion as a simulated detector sees it. */
  public static List<ValidationTake> of(MotionLibrary motion, List<CorpusClip> corpus) {
    if (!corpus.isEmpty()) {
      return corpus.stream().map(RecordedShots::whole).map(ValidationTake::of).toList();
    }
    SimulatedShots shots = new SimulatedShots(motion);
    SplitMix64 random = new SplitMix64(0);
    return Stream.generate(
            () -> of(shots.next(random, SIMULATED_FRAMES, 1.0 / Corpus.FRAMES_PER_SECOND)))
        .limit(SIMULATED_TAKES)
        .toList();
  }

  private static ValidationTake of(Shot shot) {
    ImitatedSource source = new ImitatedSource(shot);
    return new ValidationTake(
        IntStream.range(0, shot.frames.length)
            .mapToObj(t -> source.observation(t).retimed(t * 1_000_000L / Corpus.FRAMES_PER_SECOND))
            .toList(),
        shot.truth(),
        shot.skeleton);
  }
}
