package org.bonestream.fusion;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Fits each scene again, guided by the scenes on both sides of it. A chain of sweeps approaches the
 * best fit of the whole take while it holds only a few scenes.
 */
final class Sweep implements Consumer<Scene> {
  private static final int REACH = 2;
  private static final int ROUNDS = 2;

  private final BodyFit fit = new BodyFit();
  private final BoneLengths lengths;
  private final Consumer<Scene> out;
  private final List<Scene> window = new ArrayList<>();
  private int next;

  Sweep(BoneLengths lengths, Consumer<Scene> out) {
    this.lengths = lengths;
    this.out = out;
  }

  @Override
  public void accept(Scene scene) {
    window.add(scene);
    if (window.size() - next > REACH) {
      emit();
    }
  }

  void flush() {
    while (next < window.size()) {
      emit();
    }
  }

  private void emit() {
    Scene scene = window.get(next);
    Guide guide = guide(1).blended(guide(REACH));
    if (Geometry.known(Anatomy.centre(guide.points()))) {
      Screening.repairSides(scene.views(), guide.points());
      scene = scene.with(fit.improve(scene.body().points(), scene.views(), lengths, guide, ROUNDS));
    }
    out.accept(scene);
    if (next == REACH) {
      window.remove(0);
    } else {
      next++;
    }
  }

  private Guide guide(int reach) {
    if (next < reach || next + reach >= window.size()) {
      return Guide.NONE;
    }
    return Guide.between(
        window.get(next - reach).body(),
        window.get(next + reach).body(),
        window.get(next).moment().timeUs());
  }
}
