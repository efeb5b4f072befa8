package org.bonestream.solve.lift;

import java.util.List;
import org.bonestream.math.Ramps;
import org.jspecify.annotations.Nullable;

/**
 * The network's input: one sketch, how it differs from those around it, and how long each bone has
 * looked at its longest, which bounds how far it points out of the picture now. What is not seen,
 * or has not come yet, is zero.
 */
public final class SketchWindow {
  /** In seconds from the sketch that is lifted. */
  private static final double[] TAPS = {
    -1.1, -0.67, -0.37, -0.2, -0.1, -0.033, 0.033, 0.1, 0.2, 0.37, 0.67, 1.1
  };

  /** How far the window reaches either way. */
  static final double REACH_SECONDS = 1.5;

  public static final int SIZE =
      6 * Link.ALL.size() + 2 * Link.MAIN + TAPS.length * (3 + 2 * Link.MAIN);

  private final Sketch now;
  private final @Nullable Sketch[] taps = new Sketch[TAPS.length];
  private final float[] values = new float[SIZE];

  /** Metres for each unit of the sketches, were no bone foreshortened. */
  private final double scale;

  private int filled;

  private SketchWindow(List<Sketch> sketches, int index) {
    now = sketches.get(index);
    for (int tap = 0; tap < TAPS.length; tap++) {
      taps[tap] = nearest(sketches, index, TAPS[tap]);
    }
    double[] sums = new double[2];
    measure(now, sums);
    for (Sketch tap : taps) {
      measure(tap, sums);
    }
    scale = sums[0] / sums[1];
  }

  /**
   * Builds the input for one sketch.
   *
   * @param sketches in rising time, each showing somebody
   */
  public static float[] around(List<Sketch> sketches, int index) {
    SketchWindow window = new SketchWindow(sketches, index);
    window.putPose();
    window.putForeshortening();
    window.putMovement();
    return window.values;
  }

  private static @Nullable Sketch nearest(List<Sketch> sketches, int index, double seconds) {
    long nowUs = sketches.get(index).timestampUs();
    int step = seconds < 0 ? -1 : 1;
    Sketch best = null;
    double leastMiss = 0.02 + 0.3 * Math.abs(seconds);
    for (int i = index + step; i >= 0 && i < sketches.size(); i += step) {
      double late = (double) (sketches.get(i).timestampUs() - nowUs) / 1e6 - seconds;
      if (Math.abs(late) < leastMiss) {
        leastMiss = Math.abs(late);
        best = sketches.get(i);
      }
      if (late * step >= 0) {
        break;
      }
    }
    return best;
  }

  private static void measure(@Nullable Sketch sketch, double[] sums) {
    for (int link = 0; sketch != null && link < Link.MAIN; link++) {
      if (sketch.has(link)) {
        double metres = Link.ALL.get(link).metres();
        sums[0] += metres * metres;
        sums[1] += metres * sketch.length(link);
      }
    }
  }

  private void putPose() {
    for (int link = 0; link < Link.ALL.size(); link++) {
      double length = now.length(link);
      double unit = unit(link);
      put(now.has(link) ? 0 : 1.5);
      put(now.x(link) * unit);
      put(now.y(link) * unit);
      put(2 * (length * unit - 1));
      put(now.x(link) / length);
      put(now.y(link) / length);
    }
  }

  private void putForeshortening() {
    for (int link = 0; link < Link.MAIN; link++) {
      double longest = now.length(link);
      for (Sketch tap : taps) {
        if (tap != null && tap.length(link) > longest) {
          longest = tap.length(link);
        }
      }
      double share = now.length(link) / longest;
      put(2 * (longest * unit(link) - 1.1));
      put(2 * Math.sqrt(1 - share * share) - 0.7);
    }
  }

  private void putMovement() {
    for (int tap = 0; tap < TAPS.length; tap++) {
      Sketch then = taps[tap];
      if (then == null) {
        filled += 3 + 2 * Link.MAIN;
        continue;
      }
      double seconds = Math.abs(TAPS[tap]);
      put(0.5);
      put((then.x(Sketch.PLACE) - now.x(Sketch.PLACE)) * scale / (seconds + 0.1));
      put((then.y(Sketch.PLACE) - now.y(Sketch.PLACE)) * scale / (seconds + 0.1));
      double gain = 0.8 + 0.2 / (seconds + 0.1);
      for (int link = 0; link < Link.MAIN; link++) {
        put((then.x(link) - now.x(link)) * unit(link) * gain);
        put((then.y(link) - now.y(link)) * unit(link) * gain);
      }
    }
  }

  /** Makes a link of its usual length about 1. */
  private double unit(int link) {
    return scale / Link.ALL.get(link).metres();
  }

  private void put(double value) {
    values[filled++] = Double.isNaN(value) ? 0 : (float) Ramps.clamp(value, 4);
  }
}
