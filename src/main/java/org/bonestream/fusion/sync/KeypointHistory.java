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

  private static final long CLOSEST_US = 12_000;
  private static final long LONGEST_GAP_US = 250_000;

  /** Velocity is taken over this many steps each way, which calms the detector's jitter. */
  private static final int REACH = 3;

  /** A place or speed beyond this, in body sizes, is damage. */
  private static final double ABSURD = 100;

  private static final int SURVEYED_MARKS = 16;

  /** For each joint x, y and visibility. */
  private record KeypointSample(long timeUs, float[] values) {}

  private static final Codec<KeypointSample> CODEC =
      new Codec<>() {
        @Override
        public void write(KeypointSample mark, StateIo io) throws IOException {
          io.longInteger(mark.timeUs());
          io.floats(mark.values());
        }

        @Override
        public KeypointSample read(StateIo io) throws IOException {
          KeypointSample mark = new KeypointSample(io.longInteger(0), new float[3 * JOINTS]);
          io.floats(mark.values());
          return mark;
        }
      };

  String camera;
  private final List<KeypointSample> marks = new ArrayList<>();

  KeypointHistory(String camera) {
    this.camera = camera;
  }

  void add(Observation frame) {
    if (!marks.isEmpty() && frame.timestampUs() - lastUs() < CLOSEST_US) {
      return;
    }
    boolean inPicture = Observations.showsSomebody(frame);
    float[] from = inPicture ? frame.pixels() : frame.points();
    int width = inPicture ? 2 : 3;
    float[] values = new float[3 * JOINTS];
    for (int j = 0; j < JOINTS; j++) {
      int joint = LandmarkTree.JOINTS[j];
      values[3 * j] = from[width * joint];
      values[3 * j + 1] = (inPicture ? 1 : -1) * from[width * joint + 1];
      values[3 * j + 2] = frame.visibility()[joint];
    }
    marks.add(new KeypointSample(frame.timestampUs(), values));
  }

  void forgetBefore(long timeUs) {
    marks.removeIf(mark -> mark.timeUs() < timeUs);
  }

  /** The movement over {@code count} steps from a time on. */
  KeypointSeries movement(long fromUs, int count) {
    float[][] places = new float[count][];
    int after = 0;
    for (int step = 0; step < count; step++) {
      long timeUs = fromUs + step * KeypointSeries.STEP_US;
      while (after < marks.size() && marks.get(after).timeUs() <= timeUs) {
        after++;
      }
      places[step] = at(timeUs, after);
    }
    double size = size();
    double perSecond = 1e6 / (2 * REACH * KeypointSeries.STEP_US) / size;
    double middleX = middle(0);
    double middleY = middle(1);
    KeypointSeries movement = KeypointSeries.unknown(count);
    for (int step = REACH; step < count - REACH; step++) {
      float[] a = places[step - REACH];
      float[] b = places[step + REACH];
      for (int j = 0; j < JOINTS; j++) {
        double x = (places[step][3 * j] - middleX) / size;
        double y = (places[step][3 * j + 1] - middleY) / size;
        double speedX = (b[3 * j] - a[3 * j]) * perSecond;
        double speedY = (b[3 * j + 1] - a[3 * j + 1]) * perSecond;
        if (Math.abs(x) + Math.abs(y) + Math.abs(speedX) + Math.abs(speedY) < ABSURD) {
          int at = step * JOINTS + j;
          movement.x()[at] = (float) x;
          movement.y()[at] = (float) y;
          movement.speedX()[at] = (float) speedX;
          movement.speedY()[at] = (float) speedY;
          movement.weights()[at] = Math.min(a[3 * j + 2], b[3 * j + 2]);
        }
      }
    }
    return movement;
  }

  private double middle(int axis) {
    Quantiles places = new Quantiles();
    for (KeypointSample mark : FrameReservoir.spread(marks, SURVEYED_MARKS)) {
      for (int j = 0; j < JOINTS; j++) {
        places.add(mark.values()[3 * j + axis]);
      }
    }
    return places.median();
  }

  private float[] at(long timeUs, int after) {
    float[] values = new float[3 * JOINTS];
    Arrays.fill(values, Float.NaN);
    if (after > 0 && after < marks.size()) {
      KeypointSample a = marks.get(after - 1);
      KeypointSample b = marks.get(after);
      long gapUs = b.timeUs() - a.timeUs();
      float share = (float) (timeUs - a.timeUs()) / gapUs;
      for (int i = 0; i < values.length && gapUs <= LONGEST_GAP_US; i++) {
        values[i] = a.values()[i] + share * (b.values()[i] - a.values()[i]);
      }
    }
    return values;
  }

  /** The usual distance of a joint from the first, the left shoulder: about half a metre. */
  private double size() {
    Quantiles distances = new Quantiles();
    for (KeypointSample mark : FrameReservoir.spread(marks, SURVEYED_MARKS)) {
      float[] v = mark.values();
      for (int j = 1; j < JOINTS; j++) {
        distances.add(
            Math.sqrt(Geometry.square(v[3 * j] - v[0]) + Geometry.square(v[3 * j + 1] - v[1])));
      }
    }
    return distances.median();
  }

  private long lastUs() {
    return marks.get(marks.size() - 1).timeUs();
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    camera = io.text(camera);
    io.values(marks, CODEC);
  }
}
