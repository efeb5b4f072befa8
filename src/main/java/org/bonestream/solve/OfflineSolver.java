package org.bonestream.solve;

import java.util.function.Consumer;
import org.bonestream.capture.Findings;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;

/** Solves a whole take with both past and future, in bounded memory and always to the same bits. */
public interface OfflineSolver<T> {
  /**
   * Gives one pose for each input, in order and with its timestamp.
   *
   * @param take at least one input, in rising time; it may be read more than once
   * @return the skeleton that the poses were solved for
   */
  Skeleton solve(Iterable<T> take, Consumer<Pose> out, Findings findings);
}
