package org.bonestream.train;

import java.util.Collection;
import java.util.List;
import org.bonestream.train.corpus.CorpusClip;
import org.bonestream.train.motion.MotionLibrary;

/**
 * What a model learns from, or is measured on.
 *
 * @param corpus real detections of rendered motion, which only the pose model uses; may be empty
 */
public record TrainingData(MotionLibrary motion, List<CorpusClip> corpus) {
  /** Leaves out the people and avatars of these names. */
  public TrainingData without(Collection<String> names) {
    return new TrainingData(
        motion.without(names), corpus.stream().filter(clip -> !isOf(clip, names)).toList());
  }

  /** The rest of what {@link #without} gives. */
  public TrainingData only(Collection<String> names) {
    return new TrainingData(
        motion.only(names), corpus.stream().filter(clip -> isOf(clip, names)).toList());
  }

  public boolean isEmpty() {
    return motion.trials().isEmpty() && corpus.isEmpty();
  }

  private static boolean isOf(CorpusClip clip, Collection<String> names) {
    return names.contains(clip.avatar()) || names.contains(clip.motion().split("_", -1)[0]);
  }
}
