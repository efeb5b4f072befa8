package org.bonestream.train.corpus;

import org.joml.Quaterniondc;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/**
 * A still pinhole camera with its principal point in the middle of the picture. Its axes are
 * OpenCV's: x right, y down, z ahead. A point is at {@code worldToCamera * point + translation}.
 */
public record CorpusCamera(
    int width, int height, double focalPx, Quaterniondc worldToCamera, Vector3dc translation) {
  /** Returns x and y in pixels, and the depth in metres. */
  public Vector3d project(Vector3dc point) {
    Vector3d seen = worldToCamera.transform(point, new Vector3d()).add(translation);
    return seen.set(
        width / 2.0 + focalPx * seen.x / seen.z, height / 2.0 + focalPx * seen.y / seen.z, seen.z);
  }
}
