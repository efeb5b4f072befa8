package org.bonestream.fusion.triangulate;

import java.io.IOException;
import java.util.Arrays;
import org.bonestream.capture.Landmark;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.Quantiles;
import org.joml.Vector3d;

/** Each landmark's distance from its parent, as the median over both sides of recent bodies. */
final class BoneLengths implements Stateful {
  /** The number of measurements that are kept for each landmark, in a ring buffer. */
  static final int HISTORY_SIZE = 48;

  private static final int MIN_MEASUREMENTS = 4;

  private final float[] history = new float[Landmark.COUNT * HISTORY_SIZE];
  private final int[] nextSlot = new int[Landmark.COUNT];
  private final double[] medians = new double[Landmark.COUNT];

  BoneLengths() {
    clear();
  }

  void clear() {
    Arrays.fill(history, Float.NaN);
    Arrays.fill(nextSlot, 0);
    Arrays.fill(medians, Double.NaN);
  }

  /** The length in metres; NaN where it is not fixed or not yet known. */
  double of(int landmark) {
    return medians[landmark];
  }

  /** Records a triangulated body's lengths. They count from the next {@link #updateMedians}. */
  void measure(Vector3d[] body) {
    for (int i = 0; i < Landmark.COUNT; i++) {
      if (LandmarkTree.edge(i) != LandmarkTree.TreeEdge.LOOSE) {
        double length = body[i].distance(body[LandmarkTree.parent(i)]);
        if (length > 0) {
          history[i * HISTORY_SIZE + nextSlot[i]] = (float) length;
          nextSlot[i] = (nextSlot[i] + 1) % HISTORY_SIZE;
        }
      }
    }
  }

  void updateMedians() {
    for (int i = 0; i < Landmark.COUNT; i++) {
      int opposite = Landmark.opposite(i);
      if (opposite >= i) {
        Quantiles lengths = new Quantiles();
        for (int slot = 0; slot < HISTORY_SIZE; slot++) {
          lengths.add(history[i * HISTORY_SIZE + slot]);
          lengths.add(history[opposite * HISTORY_SIZE + slot]);
        }
        medians[i] = lengths.count() < MIN_MEASUREMENTS ? Double.NaN : lengths.median();
        medians[opposite] = medians[i];
      }
    }
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.floats(history);
    io.numbers(medians);
    for (int i = 0; i < nextSlot.length; i++) {
      nextSlot[i] = io.integer(nextSlot[i]);
    }
  }
}
