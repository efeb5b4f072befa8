package org.bonestream.fusion.triangulate;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.bonestream.fusion.camera.Geometry;
import org.bonestream.fusion.camera.LandmarkTree;

/**
 * Fits each frame again, with a temporal prior from the frames on both sides of it. A chain of
 * passes approaches the best fit of the whole take, as Jacobi iterations do, while each pass holds
 * only a few frames.
 */
public final class RefinementPass implements Consumer<FrameFit> {
  /** The number of neighbours on each side that give the prior. */
  private static final int RADIUS_FRAMES = 2;

  private static final int ITERATIONS = 2;

  private final BodyFit bodyFit = new BodyFit();
  private final BoneLengths lengths;
  private final Consumer<FrameFit> out;
  private final List<FrameFit> window = new ArrayList<>();

  /** The index in the window of the next frame to emit. */
  private int next;

  /** Uses the bone lengths of {@code firstPass}, the fit that produced the frames. */
  public RefinementPass(SequentialFit firstPass, Consumer<FrameFit> out) {
    lengths = firstPass.lengths();
    this.out = out;
  }

  @Override
  public void accept(FrameFit fit) {
    window.add(fit);
    if (window.size() - next > RADIUS_FRAMES) {
      emit();
    }
  }

  public void flush() {
    while (next < window.size()) {
      emit();
    }
  }

  private void emit() {
    FrameFit fit = window.get(next);
    TemporalPrior prior = priorAtRadius(1).blended(priorAtRadius(RADIUS_FRAMES));
    if (Geometry.isKnown(LandmarkTree.centroid(prior.points()))) {
      OutlierViews.repairSwaps(fit.views(), prior.points());
      fit =
          fit.withPoints(
              bodyFit.refine(fit.body().points(), fit.views(), lengths, prior, ITERATIONS));
    }
    out.accept(fit);
    if (next == RADIUS_FRAMES) {
      window.remove(0);
    } else {
      next++;
    }
  }

  private TemporalPrior priorAtRadius(int radius) {
    if (next < radius || next + radius >= window.size()) {
      return TemporalPrior.NONE;
    }
    return TemporalPrior.interpolated(
        window.get(next - radius).body(),
        window.get(next + radius).body(),
        window.get(next).frame().timeUs());
  }
}
