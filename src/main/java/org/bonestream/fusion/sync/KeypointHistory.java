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

/**
 * The main joints' positions in one camera's image over the last seconds, on that camera's own
 * clock. For a camera without image landmarks, x and y of the world landmarks stand in.
 */
final class KeypointHistory implements Stateful {
  private static final int JOINTS = LandmarkTree.JOINTS.length;

  /** A frame that follows the last sample sooner than this is skipped, which bounds the memory. */
  private static final long MIN_INTERVAL_US = 12_000;

  /** Samples that are further apart than this are not interpolated. */
  private static final long MAX_GAP_US = 250_000;

  /**
   * Velocity is a central difference over this many steps each way, which reduces the detector's
   * jitter.
   */
  private static final int VELOCITY_RADIUS_STEPS = 3;

  /**
   * A joint is corrupt if its position and velocity, in body sizes and seconds, sum to more than
   * this.
   */
  private static final double MAX_MAGNITUDE = 100;

  /** The number of samples from which the body's size and median position are estimated. */
  private static final int NORMALIZATION_SAMPLES = 16;

  /** One frame's x, y and visibility of each main joint, with y down. */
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

  /** The history at {@code count} even time steps from {@code fromUs} on, in body sizes. */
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

  /** The values at a time, given the index of the first sample after it; NaN in a gap. */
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

  /**
   * The median distance of a joint from the left shoulder, in the samples' unit. On an adult it
   * spans about half a metre.
   */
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
