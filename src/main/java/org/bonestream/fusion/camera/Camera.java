package org.bonestream.fusion.camera;

import java.io.IOException;
import java.io.Serializable;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;
import org.joml.Matrix3d;
import org.joml.Vector3d;

/**
 * A camera's intrinsics and its pose in world space. Camera space is OpenCV's: x right, y down and
 * z forward. The matrix and the vector are never changed once it is built.
 *
 * @param rotation takes a direction from world space to camera space
 * @param center the optical centre in world space
 * @param relocated whether it was bumped, so that this pose was found from the other cameras. The
 *     copying methods, but for {@link #asRelocated}, clear it.
 */
public record Camera(String name, Lens lens, Matrix3d rotation, Vector3d center, boolean relocated)
    implements Serializable {
  public static final Codec<Camera> CODEC =
      new Codec<>() {
        @Override
        public void write(Camera camera, StateIo io) throws IOException {
          io.text(camera.name);
          Lens.CODEC.write(camera.lens, io);
          io.numbers(camera.rotation.get(new double[9]));
          io.numbers(new double[] {camera.center.x, camera.center.y, camera.center.z});
          io.flag(camera.relocated);
        }

        @Override
        public Camera read(StateIo io) throws IOException {
          String name = io.text("");
          Lens lens = Lens.CODEC.read(io);
          double[] rotation = new double[9];
          double[] center = new double[3];
          io.numbers(rotation);
          io.numbers(center);
          return new Camera(
              name, lens, new Matrix3d().set(rotation), new Vector3d(center), io.flag(false));
        }
      };

  public Camera(String name, Lens lens, Matrix3d rotation, Vector3d center) {
    this(name, lens, rotation, center, false);
  }

  /** Takes OpenCV's extrinsics: camera point = rotation * world point + translation. */
  static Camera fromExtrinsics(String name, Lens lens, Matrix3d rotation, Vector3d translation) {
    return new Camera(
        name, lens, rotation, rotation.transformTranspose(translation, new Vector3d()).negate());
  }

  /** A camera whose pose is not known yet: its camera space is world space. */
  public static Camera atOrigin(String name, Lens lens) {
    return new Camera(name, lens, new Matrix3d(), new Vector3d());
  }

  public Camera withName(String newName) {
    return new Camera(newName, lens, rotation, center);
  }

  public Camera asRelocated() {
    return new Camera(name, lens, rotation, center, true);
  }

  public Camera withLens(Lens newLens) {
    return new Camera(name, newLens, rotation, center);
  }

  /**
   * This camera in a new world, to which a point p maps as scale * worldRotation * (p - origin).
   */
  public Camera transformed(Matrix3d worldRotation, Vector3d origin, double scale) {
    return new Camera(
        name,
        lens,
        new Matrix3d(rotation).mul(worldRotation.transpose(new Matrix3d())),
        worldRotation.transform(new Vector3d(center).sub(origin)).mul(scale));
  }

  /** Transforms a point from world space to camera space, as a new vector. */
  public Vector3d toCameraSpace(Vector3d point) {
    return rotation.transform(new Vector3d(point).sub(center));
  }

  /** The unit vector towards the image's right edge, in world space. */
  public Vector3d right() {
    return rotation.getRow(0, new Vector3d());
  }

  /** The unit vector towards the image's top edge, in world space. */
  public Vector3d up() {
    return rotation.getRow(1, new Vector3d()).negate();
  }

  /** The unit vector along the optical axis, in world space. */
  public Vector3d forward() {
    return rotation.getRow(2, new Vector3d());
  }

  public boolean isFinite() {
    return center.isFinite() && Double.isFinite(rotation.determinant() + lens.fx());
  }
}
