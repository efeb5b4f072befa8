package org.bonestream.solve.lift;

import java.util.function.Consumer;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Observation;

/** Gives depth to flat keypoints. What has depth already, or shows nobody, passes through. */
public final class Lifters {
  private Lifters() {}

  public static LiveLifter live() {
    return new LiveLifter();
  }

  /** Gives one observation for each of a take's, in order. */
  public static void lift(
      Iterable<Observation> take, Consumer<Observation> out, Findings findings) {
    LiveLifter lifter = live();
    take.forEach(seen -> out.accept(lifter.lift(seen)));
  }
}
