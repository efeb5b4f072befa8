package org.bonestream.solve.lift;

import java.util.function.Consumer;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Observation;
import org.bonestream.solve.SolveSettings;
import org.bonestream.solve.net.Mlp;

/** Gives depth to flat keypoints. What has depth already, or shows nobody, passes through. */
public final class Lifters {
  /** Loaded when the first flat keypoints come. */
  private static final class ShippedLifter {
    static final Mlp MODEL = Mlp.resource(Lifters.class, "lifter.mlp");
  }

  private Lifters() {}

  public static LiveLifter live(SolveSettings settings) {
    return new LiveLifter(() -> ShippedLifter.MODEL, settings.fieldOfView());
  }

  /** With weights other than the shipped ones. */
  public static LiveLifter live(Mlp model, SolveSettings settings) {
    return new LiveLifter(() -> model, settings.fieldOfView());
  }

  /** Gives one observation for each of a take's, in order. */
  public static void lift(
      Iterable<Observation> take,
      SolveSettings settings,
      Consumer<Observation> out,
      Findings findings) {
    new OfflineLifter(() -> ShippedLifter.MODEL, settings.fieldOfView(), out).lift(take, findings);
  }

  /** With weights other than the shipped ones. */
  public static void lift(
      Mlp model, Iterable<Observation> take, SolveSettings settings, Consumer<Observation> out) {
    new OfflineLifter(() -> model, settings.fieldOfView(), out).lift(take, new Findings());
  }
}
