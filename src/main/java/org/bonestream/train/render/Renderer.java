package org.bonestream.train.render;

import java.util.Arrays;
import org.bonestream.math.Ramps;
import org.bonestream.rig.reader.GltfMesh;
import org.bonestream.skeleton.Bone;
import org.bonestream.train.motion.SplitMix64;
import org.joml.Matrix4d;
import org.joml.Quaterniond;
import org.joml.Vector3d;
import org.joml.Vector3dc;
import org.jspecify.annotations.Nullable;

/**
 * Films an avatar with a still pinhole camera, under random light and with sensor noise. It uses
 * linear blend skinning, Gouraud shading and a depth buffer. Each picture is the mean of four
 * passes that differ in sub-pixel position and in time, which smooths edges and blurs motion.
 */
public final class Renderer {
  /** A rotated grid of sample positions in a pixel, and each one's time in the exposure. */
  private static final float[][] PASSES = {
    {0.375f, 0.125f, -0.375f},
    {0.875f, 0.375f, 0.125f},
    {0.625f, 0.875f, -0.125f},
    {0.125f, 0.625f, 0.375f}
  };

  private static final double NEAR_METERS = 0.05;
  private static final int NOISE_VALUES = 1 << 16;

  private final SplitMix64 random;
  private final Avatar avatar;
  private final int width;
  private final int height;
  private final double focalPx;
  private final Matrix4d worldToCamera;
  private final Room room;
  private final double ambient;
  private final Vector3d[] lamps = new Vector3d[2];
  private final Rasterizer rasterizer;
  private final double[] curls;

  /** The share of the time between two frames for which the shutter is open. */
  private final float exposure;

  private final byte[] noise = new byte[NOISE_VALUES];
  private final float[][] projected;

  /** The sum of the passes, with ten bits for each channel. */
  private final int[] sums;

  private final byte[] picture;

  /** Left, top, right and bottom of all that the performer has covered. The rest never changes. */
  private final int[] box;

  private boolean started;

  /**
   * The camera's axes are x right, y down and z ahead.
   *
   * @param clearMeters how far from the origin the walls must stay
   * @param seat the middle of a seat's top, or null for none
   */
  public Renderer(
      SplitMix64 random,
      Avatar avatar,
      int width,
      int height,
      double focalPx,
      Matrix4d worldToCamera,
      double clearMeters,
      @Nullable Vector3dc seat) {
    this.random = random;
    this.avatar = avatar;
    this.width = width;
    this.height = height;
    this.focalPx = focalPx;
    this.worldToCamera = worldToCamera;
    room = new Room(random, width, height, focalPx, worldToCamera, clearMeters, seat);
    ambient = random.uniform(0.4, 0.85);
    Arrays.setAll(
        lamps,
        i ->
            worldToCamera
                .transformDirection(random.normalVector(0.9).add(0, 1, 0))
                .add(0, 0, -0.7)
                .normalize(random.uniform(0.15, 0.7)));
    rasterizer = new Rasterizer(width, height, random.normalVector(0.06).add(1, 1, 1));
    double curl = random.uniform(0.05, 1.1);
    curls = new double[] {curl, random.chance(0.6) ? curl : random.uniform(0.05, 1.1)};
    exposure = random.chance(0.4) ? (float) random.uniform(0.2, 0.8) : 0;
    double grain = random.uniform(1, 5);
    for (int i = 0; i < noise.length; i++) {
      noise[i] = (byte) Math.round(random.normal(grain));
    }
    projected =
        avatar.meshes.stream()
            .map(mesh -> new float[Rasterizer.STRIDE * mesh.joints().length / 4])
            .toArray(float[][]::new);
    sums = new int[width * height];
    picture = new byte[3 * sums.length];
    Arrays.setAll(sums, pixel -> 4 * widen(room.colors[pixel]));
    box = new int[] {0, 0, width, height};
    develop();
    System.arraycopy(new int[] {width, height, 0, 0}, 0, box, 0, 4);
  }

  /** Draws the next frame. Returns rows of red, green and blue, which the next call overwrites. */
  public byte[] draw(Vector3dc root, Quaterniond[] world) {
    // Fingers that lie on the floor are not curled into it.
    double[] bends = curls.clone();
    Vector3d[] joints = avatar.joints(root, world);
    bends[0] *= Ramps.ramp(joints[Bone.LEFT_HAND.ordinal()].y, 0.05, 0.2);
    bends[1] *= Ramps.ramp(joints[Bone.RIGHT_HAND.ordinal()].y, 0.05, 0.2);
    Matrix4d[] nodes = avatar.poser.pose(root, world, bends);
    for (int mesh = 0; mesh < projected.length; mesh++) {
      project(avatar.meshes.get(mesh), nodes, projected[mesh]);
    }
    started = true;
    int columns = box[2] - box[0];
    for (float[] pass : PASSES) {
      for (int y = box[1]; y < box[3] && columns > 0; y++) {
        System.arraycopy(
            room.colors, y * width + box[0], rasterizer.colors, y * width + box[0], columns);
        System.arraycopy(
            room.nearness, y * width + box[0], rasterizer.nearness, y * width + box[0], columns);
      }
      for (int mesh = 0; mesh < projected.length; mesh++) {
        rasterizer.draw(
            avatar.meshes.get(mesh), avatar.textures.get(mesh), projected[mesh], pass, box);
      }
      int kept = pass == PASSES[0] ? 0 : -1;
      for (int y = box[1]; y < box[3]; y++) {
        for (int pixel = y * width + box[0]; pixel < y * width + box[2]; pixel++) {
          sums[pixel] = (sums[pixel] & kept) + widen(rasterizer.colors[pixel]);
        }
      }
    }
    develop();
    return picture;
  }

  private static int widen(int color) {
    return (color & 0xff0000) << 4 | (color & 0xff00) << 2 | (color & 0xff);
  }

  private void develop() {
    for (int y = box[1]; y < box[3]; y++) {
      int grain = random.nextInt(NOISE_VALUES);
      for (int pixel = y * width + box[0]; pixel < y * width + box[2]; pixel++) {
        for (int channel = 0; channel < 3; channel++) {
          int level = sums[pixel] >> (22 - 10 * channel) & 255;
          picture[3 * pixel + channel] =
              (byte) Room.clamp(level + noise[grain++ & (NOISE_VALUES - 1)]);
        }
      }
    }
  }

  private void project(GltfMesh mesh, Matrix4d[] nodes, float[] out) {
    Matrix4d[] bones = new Matrix4d[mesh.nodes().length];
    Arrays.setAll(
        bones,
        i ->
            worldToCamera
                .mulAffine(nodes[mesh.nodes()[i]], new Matrix4d())
                .mulAffine(mesh.inverseBinds()[i]));
    float[] in = mesh.vertices();
    Vector3d point = new Vector3d();
    Vector3d normal = new Vector3d();
    Vector3d part = new Vector3d();
    for (int vertex = 0; vertex < out.length / Rasterizer.STRIDE; vertex++) {
      int from = GltfMesh.VERTEX_VALUES * vertex;
      point.zero();
      normal.zero();
      for (int i = 4 * vertex; i < 4 * vertex + 4; i++) {
        if (mesh.weights()[i] > 0) {
          Matrix4d bone = bones[mesh.joints()[i]];
          point.fma(
              mesh.weights()[i],
              bone.transformPosition(part.set(in[from], in[from + 1], in[from + 2])));
          normal.fma(
              mesh.weights()[i],
              bone.transformDirection(part.set(in[from + 3], in[from + 4], in[from + 5])));
        }
      }
      normal.normalize();
      int at = Rasterizer.STRIDE * vertex;
      double depth = Math.max(NEAR_METERS, point.z);
      float x = (float) (width / 2.0 + focalPx * point.x / depth);
      float y = (float) (height / 2.0 + focalPx * point.y / depth);
      out[at + 4] = started ? exposure * (x - out[at]) : 0;
      out[at + 5] = started ? exposure * (y - out[at + 1]) : 0;
      out[at] = x;
      out[at + 1] = y;
      out[at + 2] = (float) (1 / depth);
      out[at + 3] =
          (float) (ambient + Math.max(0, normal.dot(lamps[0])) + Math.max(0, normal.dot(lamps[1])));
      float margin = 2 + Math.abs(out[at + 4]) + Math.abs(out[at + 5]);
      box[0] = Math.max(0, Math.min(box[0], (int) (x - margin)));
      box[1] = Math.max(0, Math.min(box[1], (int) (y - margin)));
      box[2] = Math.min(width, Math.max(box[2], (int) (x + margin)));
      box[3] = Math.min(height, Math.max(box[3], (int) (y + margin)));
    }
  }
}
