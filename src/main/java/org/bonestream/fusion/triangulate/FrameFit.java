package org.bonestream.fusion.triangulate;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.bonestream.capture.Landmark;
import org.bonestream.capture.Layout;
import org.bonestream.capture.Observation;
import org.bonestream.fusion.camera.Geometry;
import org.bonestream.fusion.camera.MultiViewFrame;
import org.joml.Vector3d;

/**
 * One moment, with the body as far as it has been fitted.
 *
 * @param views those that are believed
 */
public record FrameFit(MultiViewFrame moment, List<CameraRays> views, WorldLandmarks body) {
  /** A ray that passes a landmark by more than this, in metres, has had next to no say in it. */
  public static final double REJECTED_METRES = 0.12;

  /** The most confidence that one camera can give. */
  private static final double ONE_VIEW = 0.6;

  /** Further from the origin than this, in metres, a point comes from rays that barely meet. */
  private static final double FURTHEST = 1e4;

  FrameFit with(Vector3d[] points) {
    return new FrameFit(moment, views, new WorldLandmarks(body.timeUs(), points));
  }

  public Observation observation() {
    float[] points = new float[3 * Landmark.COUNT];
    float[] pixels = new float[2 * Landmark.COUNT];
    float[] visibility = new float[Landmark.COUNT];
    Arrays.fill(points, Float.NaN);
    Arrays.fill(pixels, Float.NaN);
    for (int i = 0; i < Landmark.COUNT; i++) {
      Vector3d point = body.points()[i];
      if (point.length() < FURTHEST) {
        points[3 * i] = (float) point.x;
        points[3 * i + 1] = (float) point.y;
        points[3 * i + 2] = (float) point.z;
        visibility[i] = (float) confidence(i);
      }
    }
    Layout layout =
        moment.frames().stream()
            .map(Observation::layout)
            .min(Comparator.naturalOrder())
            .orElseThrow();
    return new Observation(
        moment.timeUs(),
        "",
        layout,
        Observation.Origin.STUDIO,
        Observation.Depth.TRIANGULATED,
        points,
        pixels,
        visibility,
        0,
        0);
  }

  private double confidence(int landmark) {
    Vector3d miss = new Vector3d();
    double best = 0;
    double sum = 0;
    for (CameraRays view : views) {
      if (view.sees(landmark)) {
        double off = view.miss(landmark, body.points()[landmark], miss).length() / REJECTED_METRES;
        double support = view.visibility(landmark) * Geometry.trust(Geometry.square(off * off));
        best = Math.max(best, support);
        sum += support;
      }
    }
    return ONE_VIEW * best + (1 - ONE_VIEW) * Math.min(1, sum - best);
  }
}
