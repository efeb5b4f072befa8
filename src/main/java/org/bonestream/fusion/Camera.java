package org.bonestream.fusion;

import java.io.Serializable;
import org.joml.Matrix3d;
import org.joml.Vector3d;

/**
 * A placed camera. Its own axes are OpenCV's: x right, y down, z forward. Never changed once built.
 *
 * @param rotation turns a direction in the world into the camera's axes
 * @param centre where the camera stands in the world
 */
record Camera(String name, Lens lens, Matrix3d rotation, Vector3d centre) implements Serializable {
  /** From OpenCV's form: camera point = rotation * world point + translation. */
  static Camera of(String name, Lens lens, Matrix3d rotation, Vector3d translation) {
    return new Camera(
        name, lens, rotation, rotation.transformTranspose(translation, new Vector3d()).negate());
  }

  /** The world's direction through a point of the {@link Lens}'s plane. */
  Vector3d ray(double x, double y, Vector3d dest) {
    return rotation.transformTranspose(dest.set(x, y, 1)).normalize();
  }
}
