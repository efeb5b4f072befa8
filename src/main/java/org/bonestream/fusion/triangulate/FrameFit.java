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
 * One multi-view frame with the body that has been fitted to it so far.
 *
 * @param views the views that were not rejected as outliers
 */
public record FrameFit(MultiViewFrame frame, List<CameraRays> views, WorldLandmarks body) {
  /**
   * A ray that passes its landmark at more than this distance has had almost no weight in the fit.
   */
  public static final double OUTLIER_DISTANCE_METERS = 0.12;

  /** The highest confidence of a landmark that only one camera sees. */
  private static final double MAX_SINGLE_VIEW_CONFIDENCE = 0.6;

  /** A point further than this from the origin comes from nearly parallel rays, and is dropped. */
  private static final double MAX_DISTANCE_METERS = 1e4;

  FrameFit withPoints(Vector3d[] points) {
    return new FrameFit(frame, views, new WorldLandmarks(body.timeUs(), points));
  }

  /**
   * The fused result, with no camera and no pixels. Its visibility is each landmark's confidence.
   */
  public Observation toObservation() {
    float[] points = new float[3 * Landmark.COUNT];
    float[] pixels = new float[2 * Landmark.COUNT];
    float[] visibility = new float[Landmark.COUNT];
    Arrays.fill(points, Float.NaN);
    Arrays.fill(pixels, Float.NaN);
    for (int i = 0; i < Landmark.COUNT; i++) {
      Vector3d point = body.points()[i];
      if (point.length() < MAX_DISTANCE_METERS) {
        points[3 * i] = (float) point.x;
        points[3 * i + 1] = (float) point.y;
        points[3 * i + 2] = (float) point.z;
        visibility[i] = (float) confidence(i);
      }
    }
    Layout layout =
        frame.observations().stream()
            .map(Observation::layout)
            .min(Comparator.naturalOrder())
            .orElseThrow();
    return new Observation(
        frame.timeUs(),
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

  /** From 0 to 1: the best ray gives the first part, and all other rays together give the rest. */
  private double confidence(int landmark) {
    Vector3d residual = new Vector3d();
    double best = 0;
    double sum = 0;
    for (CameraRays view : views) {
      if (view.sees(landmark)) {
        double relativeResidual =
            view.residual(landmark, body.points()[landmark], residual).length()
                / OUTLIER_DISTANCE_METERS;
        double support =
            view.visibility(landmark)
                * Geometry.cauchyWeight(Geometry.square(relativeResidual * relativeResidual));
        best = Math.max(best, support);
        sum += support;
      }
    }
    return MAX_SINGLE_VIEW_CONFIDENCE * best
        + (1 - MAX_SINGLE_VIEW_CONFIDENCE) * Math.min(1, sum - best);
  }
}
