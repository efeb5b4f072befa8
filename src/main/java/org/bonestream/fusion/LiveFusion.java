package org.bonestream.fusion;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Observation;
import org.bonestream.common.StateIo;
import org.bonestream.common.Stateful;
import org.joml.Matrix3d;
import org.joml.Vector3d;
import org.jspecify.annotations.Nullable;

/** Fuses one performer's cameras as their frames arrive. Output strictly rises in time. */
public final class LiveFusion implements Stateful {
  private final long maxWaitUs;
  private final List<Camera> cameras;
  private final List<Observation> waiting = new ArrayList<>();
  private long lastUs = Long.MIN_VALUE;
  private String followed = "";

  public LiveFusion(FusionSettings settings, @Nullable Calibration calibration) {
    maxWaitUs = 1000L * settings.maxWaitMs();
    cameras = calibration == null ? List.of() : calibration.cameras();
  }

  /** Takes a frame. Each camera's must come in time order; cameras may interleave anyhow. */
  public void accept(Observation seen, Consumer<Observation> out) {
    if (lastUs == Long.MIN_VALUE) {
      followed = seen.camera();
    }
    if (seen.timestampUs() <= lastUs) {
      return;
    }
    if (cameras.size() < 2) {
      if (seen.camera().equals(followed)) {
        lastUs = seen.timestampUs();
        out.accept(seen);
      }
      return;
    }
    waiting.add(seen);
    while (isWaiting()
        && (oldest().size() == cameras.size()
            || seen.timestampUs() - oldest().get(0).timestampUs() > maxWaitUs)) {
      emit(out);
    }
  }

  /** Stops waiting for a camera. */
  public void cameraEnded(String camera, Consumer<Observation> out) {
    flush(out);
  }

  /** Fuses all that waits for a slow camera. */
  public void flush(Consumer<Observation> out) {
    while (isWaiting()) {
      emit(out);
    }
  }

  /** Whether {@link #flush} would give anything. */
  public boolean isWaiting() {
    return !waiting.isEmpty();
  }

  @Override
  public void transfer(StateIo io) throws IOException {
    io.version("live fusion", 1);
    io.values(waiting, Observation.CODEC);
    lastUs = io.longInteger(lastUs);
    followed = io.text(followed);
  }

  private List<Observation> oldest() {
    long time = waiting.stream().mapToLong(Observation::timestampUs).min().orElseThrow();
    return waiting.stream().filter(seen -> seen.timestampUs() == time).toList();
  }

  private void emit(Consumer<Observation> out) {
    List<Observation> views = oldest();
    lastUs = views.get(0).timestampUs();
    waiting.removeIf(seen -> seen.timestampUs() == lastUs);
    float[] points = new float[3 * Landmark.COUNT];
    float[] pixels = new float[2 * Landmark.COUNT];
    float[] visibility = new float[Landmark.COUNT];
    Arrays.fill(points, Float.NaN);
    Arrays.fill(pixels, Float.NaN);
    double[] plane = new double[2];
    for (int i = 0; i < Landmark.COUNT; i++) {
      Matrix3d normal = new Matrix3d().zero();
      Vector3d sum = new Vector3d();
      int count = 0;
      for (Observation seen : views) {
        for (Camera camera : cameras) {
          if (camera.name().equals(seen.camera())
              && seen.hasPixel(i)
              && camera.lens().toPlane(seen.pixels()[2 * i], seen.pixels()[2 * i + 1], plane)) {
            Vector3d ray = camera.ray(plane[0], plane[1], new Vector3d());
            double weight = 0.05 + seen.visibility()[i];
            Matrix3d across =
                new Matrix3d()
                    .sub(
                        new Matrix3d(
                            new Vector3d(ray).mul(ray.x),
                            new Vector3d(ray).mul(ray.y),
                            new Vector3d(ray).mul(ray.z)))
                    .scale(weight);
            normal.add(across);
            sum.add(across.transform(camera.centre(), new Vector3d()));
            count++;
          }
        }
      }
      if (count > 1) {
        normal.invert().transform(sum);
        points[3 * i] = (float) sum.x;
        points[3 * i + 1] = (float) sum.y;
        points[3 * i + 2] = (float) sum.z;
        visibility[i] = 1;
      }
    }
    out.accept(
        new Observation(
            lastUs,
            "",
            views.get(0).layout(),
            Observation.Origin.STUDIO,
            Observation.Depth.TRIANGULATED,
            points,
            pixels,
            visibility,
            0,
            0));
  }
}
