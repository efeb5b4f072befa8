package org.bonestream.fusion.camera;

import java.io.IOException;
import java.io.Serializable;
import org.bonestream.common.state.Codec;
import org.bonestream.common.state.StateIo;
import org.joml.Matrix3d;
import org.joml.Vector3d;

/**
 * A placed camera. Its own axes are OpenCV's: x right, y down, z forward. Never changed once built.
 *
 * @param rotation turns a direction in the world into the camera's axes
 * @param centre where the camera stands in the world
 * @param moved whether it was bumped, and this place was found from the other cameras
 */
public record Camera(String name, Lens lens, Matrix3d rotation, Vector3d centre, boolean moved)
    implements Serializable {
  public static final Codec<Camera> CODEC =
      new Codec<>() {
        @Override
        public void write(Camera camera, StateIo io) throws IOException {
          io.text(camera.name);
          Lens.CODEC.write(camera.lens, io);
          io.numbers(camera.rotation.get(new double[9]));
          io.numbers(new double[] {camera.centre.x, camera.centre.y, camera.centre.z});
          io.flag(camera.moved);
        }

        @Override
        public Camera read(StateIo io) throws IOException {
          String name = io.text("");
          Lens lens = Lens.CODEC.read(io);
          double[] rotation = new double[9];
          double[] centre = new double[3];
          io.numbers(rotation);
          io.numbers(centre);
          return new Camera(
              name, lens, new Matrix3d().set(rotation), new Vector3d(centre), io.flag(false));
        }
      };

  public Camera(String name, Lens lens, Matrix3d rotation, Vector3d centre) {
    this(name, lens, rotation, centre, false);
  }

  /** From OpenCV's form: camera point = rotation * world point + translation. */
  static Camera of(String name, Lens lens, Matrix3d rotation, Vector3d translation) {
    return new Camera(
        name, lens, rotation, rotation.transformTranspose(translation, new Vector3d()).negate());
  }

  /** At the origin, with the world's axes as its own. */
  public static Camera unplaced(String name, Lens lens) {
    return new Camera(name, lens, new Matrix3d(), new Vector3d());
  }

  public Camera named(String newName) {
    return new Camera(newName, lens, rotation, centre);
  }

  public Camera asMoved() {
    return new Camera(name, lens, rotation, centre, true);
  }

  public Camera with(Lens newLens) {
    return new Camera(name, newLens, rotation, centre);
  }

  /** This camera in a world where a point p of the present one is scale * turn * (p - origin). */
  public Camera inWorld(Matrix3d turn, Vector3d origin, double scale) {
    return new Camera(
        name,
        lens,
        new Matrix3d(rotation).mul(turn.transpose(new Matrix3d())),
        turn.transform(new Vector3d(centre).sub(origin)).mul(scale));
  }

  /** A point of the world in the camera's own axes. */
  public Vector3d toOwn(Vector3d point) {
    return rotation.transform(new Vector3d(point).sub(centre));
  }

  public Vector3d right() {
    return rotation.getRow(0, new Vector3d());
  }

  public Vector3d up() {
    return rotation.getRow(1, new Vector3d()).negate();
  }

  public Vector3d forward() {
    return rotation.getRow(2, new Vector3d());
  }

  public boolean isFinite() {
    return centre.isFinite() && Double.isFinite(rotation.determinant() + lens.fx());
  }
}
