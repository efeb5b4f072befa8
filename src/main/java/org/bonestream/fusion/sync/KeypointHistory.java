package org.bonestream.fusion.sync;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.bonestream.capture.Observation;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;
import org.bonestream.common.state.Stateful;
import org.bonestream.fusion.camera.FrameReservoir;
import org.bonestream.fusion.camera.Geometry;
import org.bonestream.fusion.camera.LandmarkTree;
import org.bonestream.fusion.camera.Observations;
import org.bonestream.fusion.camera.Quantiles;

/** Where the joints were in one camera's picture over some seconds, on that camera's own clock. */
final class KeypointHistory implements Stateful {
  private static final int JOINTS = LandmarkTree.JOINTS.length;

  private static final long MIN_INTERVAL_US = 12_000;
  private static final long MAX_GAP_US = 250_000;

  /** Velocity is taken over this many steps each way, which calms the detector's jitter. */
  private static final int VELOCITY_RADIUS_STEPS = 3;

  /** A place or speed beyond this, in body sizes, is damage. */
  private static final double MAX_MAGNITUDE = 100;

  private static final int NORMALIZATION_SAMPLES = 16;

  /** For each joint x, y and visibility. */
  private record KeypointSample(long timeUs, float[] values) {}

  private static final Codec<KeypointSample> CODEC =
      new Codec<>() {
        @Override
        public void write(KeypointSample sample, StateIo io) throws IOException {
          io.longInteger(sample.timeUs());
          io.floats(sample.values());
        }

        @Override
        public KeypointSample read(StateIo io) throws IOException {
          KeypointSample sample = new KeypointSample(io.longInteger(0), new float[3 * JOINTS]);
          io.floats(sample.values());
          return sample;
        }
      };

  String camera;
  private final List<KeypointSample> samples = new ArrayList<>();

  KeypointHistory(String camera) {
    this.camera = camera;
  }

  void add(Observation frame) {
    if (!samples.isEmpty() && frame.timestampUs() - lastUs() < MIN_INTERVAL_US) {
      return;
    }
    boolean inImage = Observations.showsPerson(frame);
    float[] from = inImage ? frame.pixels() : frame.points();
    int stride = inImage ? 2 : 3;
    float[] values = new float[3 * JOINTS];
    for (int j = 0; j < JOINTS; j++) {
      int joint = LandmarkTree.JOINTS[j];
      values[3 * j] = from[stride * joint];
      values[3 * j + 1] = (inImage ? 1 : -1) * from[stride * joint + 1];
      values[3 * j + 2] = frame.visibility()[joint];
    }
    samples.add(new KeypointSample(frame.timestampUs(), values));
  }

  void discardBefore(long timeUs) {
    samples.removeIf(sample -> sample.timeUs() < timeUs);
  }

  /** The movement over {@code count} steps from a time on. */
  KeypointSeries resample(long fromUs, int count) {
    float[][] positions = new float[count][];
    int after = 0;
    for (int step = 0; step < count; step++) {
      long timeUs = fromUs + step * KeypointSeries.STEP_US;
      while (after < samples.size() && samples.get(after).timeUs() <= timeUs) {
        after++;
      }
      positions[step] = interpolate(timeUs, after);
    }
    double size = bodySize();
    double perSecond = 1e6 / (2 * VELOCITY_RADIUS_STEPS * KeypointSeries.STEP_US) / size;
    double medianX = medianCoordinate(0);
    double medianY = medianCoordinate(1);
    KeypointSeries series = KeypointSeries.unknown(count);
    for (int step = VELOCITY_RADIUS_STEPS; step < count - VELOCITY_RADIUS_STEPS; step++) {
      float[] a = positions[step - VELOCITY_RADIUS_STEPS];
      float[] b = positions[step + VELOCITY_RADIUS_STEPS];
      for (int j = 0; j < JOINTS; j++) {
        double x = (positions[step][3 * j] - medianX) / size;
        double y = (positions[step][3 * j + 1] - medianY) / size;
        double velocityX = (b[3 * j] - a[3 * j]) * perSecond;
        double velocityY = (b[3 * j + 1] - a[3 * j + 1]) * perSecond;
        if (Math.abs(x) + Math.abs(y) + Math.abs(velocityX) + Math.abs(velocityY) < MAX_MAGNITUDE) {
          int at = step * JOINTS + j;
          series.x()[at] = (float) x;
          series.y()[at] = (float) y;
          series.velocityX()[at] = (float) velocityX;
          series.velocityY()[at] = (float) velocityY;
          series.weights()[at] = Math.min(a[3 * j + 2], b[3 * j + 2]);
        }
      }
    }
    return series;
  }

  private double medianCoordinate(int axis) {
    Quantiles positions = new Quantiles();
    for (KeypointSample sample : FrameReservoir.evenlySpaced(samples, NORMALIZATION_SAMPLES)) {
      for (int j = 0; j < JOINTS; j++) {
        positions.add(sample.values()[3 * j + axis]);
      }
    }
    return positions.median();
  }

  private float[] interpolate(long timeUs, int after) {
    float[] values = new float[3 * JOINTS];
    Arrays.fill(values, Float.NaN);
    if (after > 0 && after < samples.size()) {
      KeypointSample a = samples.get(after - 1);
      KeypointSample b = samples.get(after);
      long gapUs = b.timeUs() - a.timeUs();
      float fraction = (float) (timeUs - a.timeUs()) / gapUs;
      for (int i = 0; i < values.length && gapUs <= MAX_GAP_US; i++) {
        values[i] = a.values()[i] + fraction * (b.values()[i] - a.values()[i]);
      }
    }
    return values;
  }

  /** The usual distance of a joint from the first, the left shoulder: about half a metre. */
  private double bodySize() {
    Quantiles distances = new Quantiles();
    for (KeypointSample sample : FrameReservoir.evenlySpaced(samples, NORMALIZATION_SAMPLES)) {
      float[] v = sample.values();
      for (int j = 1; j < JOINTS; j++) {
        distances.add(
            Math.sqrt(Geometry.square(v[3 * j] - v[0]) + Geometry.square(v[3 * j + 1] - v[1])));
      }
    }
    return distances.median();
  }

  private long lastUs() {
    return samples.get(samples.size() - 1).timeUs();
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    camera = io.text(camera);
    io.values(samples, CODEC);
  }
}
