package org.bonestream.fusion;

import java.util.function.Consumer;
import org.bonestream.capture.Findings;
import org.bonestream.capture.Observation;
import org.jspecify.annotations.Nullable;

/** Fuses the cameras of a whole take. */
public final class TakeFusion {
  private TakeFusion() {}

  /** Takes all cameras' frames in time order, and gives one sequence that rises in time. */
  public static void fuse(
      Iterable<Observation> take,
      FusionSettings settings,
      @Nullable Calibration calibration,
      Consumer<Observation> out,
      Findings findings) {
    LiveFusion fusion = new LiveFusion(settings, calibration);
    take.forEach(seen -> fusion.accept(seen, out));
    fusion.flush(out);
  }
}
