package org.bonestream.fusion.triangulate;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.bonestream.fusion.camera.Geometry;
import org.bonestream.fusion.camera.LandmarkTree;

/**
 * Fits each scene again, guided by the scenes on both sides of it. A chain of sweeps approaches the
 * best fit of the whole take while it holds only a few scenes.
 */
public final class RefinementPass implements Consumer<FrameFit> {
  private static final int REACH = 2;
  private static final int ROUNDS = 2;

  private final BodyFit fit = new BodyFit();
  private final BoneLengths lengths;
  private final Consumer<FrameFit> out;
  private final List<FrameFit> window = new ArrayList<>();
  private int next;

  public RefinementPass(SequentialFit firstPass, Consumer<FrameFit> out) {
    lengths = firstPass.lengths();
    this.out = out;
  }

  @Override
  public void accept(FrameFit scene) {
    window.add(scene);
    if (window.size() - next > REACH) {
      emit();
    }
  }

  public void flush() {
    while (next < window.size()) {
      emit();
    }
  }

  private void emit() {
    FrameFit scene = window.get(next);
    TemporalPrior guide = guide(1).blended(guide(REACH));
    if (Geometry.known(LandmarkTree.centre(guide.points()))) {
      OutlierViews.repairSides(scene.views(), guide.points());
      scene = scene.with(fit.improve(scene.body().points(), scene.views(), lengths, guide, ROUNDS));
    }
    out.accept(scene);
    if (next == REACH) {
      window.remove(0);
    } else {
      next++;
    }
  }

  private TemporalPrior guide(int reach) {
    if (next < reach || next + reach >= window.size()) {
      return TemporalPrior.NONE;
    }
    return TemporalPrior.between(
        window.get(next - reach).body(),
        window.get(next + reach).body(),
        window.get(next).moment().timeUs());
  }
}
