package org.bonestream.export.overlay;

import org.joml.Quaterniondc;
import org.joml.Vector2d;
import org.joml.Vector3d;
import org.joml.Vector3dc;
import org.jspecify.annotations.Nullable;

/**
 * A pinhole camera that looks at model space. Its own space has x to the right, y up and z towards
 * the viewer.
 *
 * @param translation in metres; it is added after the rotation
 * @param focal in pixels, across and up; the first is negative for a mirrored picture
 * @param center where the camera's axis meets the canvas
 */
record Projection(Quaterniondc rotation, Vector3dc translation, Vector2d focal, Vector2d center) {
  private static final double NEAR_METERS = 0.1;

  /** In metres along the camera's axis. */
  double depth(Vector3dc point) {
    return -inView(point).z;
  }

  /** Null for a point that is not in front of the camera. */
  @Nullable Vector2d pixel(Vector3dc point) {
    Vector3d seen = inView(point);
    return -seen.z > NEAR_METERS
        ? new Vector2d(-seen.x / seen.z, seen.y / seen.z).mul(focal).add(center)
        : null;
  }

  double pixelsPerMeter(Vector3dc point) {
    return focal.y / Math.max(NEAR_METERS, depth(point));
  }

  /**
   * Draws a line between two points of model space, if both are in front. The radius is in pixels.
   */
  void line(
      RgbCanvas canvas, Vector3dc from, Vector3dc to, double radius, int color, double opacity) {
    Vector2d start = pixel(from);
    Vector2d end = pixel(to);
    if (start != null && end != null) {
      canvas.line(start, end, radius, color, opacity);
    }
  }

  private Vector3d inView(Vector3dc point) {
    return rotation.transform(point, new Vector3d()).add(translation);
  }
}
