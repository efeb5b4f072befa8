package org.bonestream.solve;

import java.util.function.Consumer;
import org.bonestream.common.state.Stateful;
import org.bonestream.skeleton.Pose;
import org.bonestream.skeleton.Skeleton;

/** Solves one take as it arrives. Its state is bounded however long the take is. */
public interface LiveSolver<T> extends Stateful {
  /** Takes the next input, later than the one before. Every input gives one pose, in order. */
  void accept(T input, Consumer<Pose> out);

  /** Emits the poses that still wait for later input. More input may follow. */
  void flush(Consumer<Pose> out);

  /** The skeleton that the poses so far were solved for. */
  Skeleton skeleton();
}
