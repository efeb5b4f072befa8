package org.bonestream.fusion.triangulate;

import java.io.IOException;
import java.util.Arrays;
import org.bonestream.capture.Landmark;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.Quantiles;
import org.joml.Vector3d;

/** Each landmark's distance from its parent: the median over both sides of recent bodies. */
final class BoneLengths implements Stateful {
  static final int REMEMBERED = 48;
  private static final int FEWEST = 4;

  private final float[] measured = new float[Landmark.COUNT * REMEMBERED];
  private final int[] counts = new int[Landmark.COUNT];
  private final double[] medians = new double[Landmark.COUNT];

  BoneLengths() {
    clear();
  }

  void clear() {
    Arrays.fill(measured, Float.NaN);
    Arrays.fill(counts, 0);
    Arrays.fill(medians, Double.NaN);
  }

  /** In metres; NaN where it is not fixed or not yet known. */
  double of(int landmark) {
    return medians[landmark];
  }

  /** Takes a triangulated body. It counts from the next {@link #settle}. */
  void measure(Vector3d[] body) {
    for (int i = 0; i < Landmark.COUNT; i++) {
      if (LandmarkTree.link(i) != LandmarkTree.TreeEdge.LOOSE) {
        double length = body[i].distance(body[LandmarkTree.parent(i)]);
        if (length > 0) {
          measured[i * REMEMBERED + counts[i]] = (float) length;
          counts[i] = (counts[i] + 1) % REMEMBERED;
        }
      }
    }
  }

  void settle() {
    for (int i = 0; i < Landmark.COUNT; i++) {
      int twin = Landmark.opposite(i);
      if (twin >= i) {
        Quantiles lengths = new Quantiles();
        for (int at = 0; at < REMEMBERED; at++) {
          lengths.add(measured[i * REMEMBERED + at]);
          lengths.add(measured[twin * REMEMBERED + at]);
        }
        medians[i] = lengths.count() < FEWEST ? Double.NaN : lengths.median();
        medians[twin] = medians[i];
      }
    }
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.floats(measured);
    io.numbers(medians);
    for (int i = 0; i < counts.length; i++) {
      counts[i] = io.integer(counts[i]);
    }
  }
}
