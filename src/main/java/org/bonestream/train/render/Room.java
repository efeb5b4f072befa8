package org.bonestream.train.render;

import java.util.Arrays;
import org.bonestream.train.motion.SplitMix64;
import org.joml.Intersectiond;
import org.joml.Matrix4d;
import org.joml.Vector2d;
import org.joml.Vector3d;
import org.joml.Vector3dc;
import org.jspecify.annotations.Nullable;

/** A random room, cast ray by ray: a tiled floor, patched walls, and a seat if one is needed. */
final class Room {
  private static final int WALL_CELLS = 128;
  private static final double CELLS_PER_METER = 12;

  /** RGB for each pixel, and the inverse depth of what may hide the performer, or 0. */
  final int[] colors;

  final float[] nearness;

  /** The seat is the middle of its top, or null. */
  Room(
      SplitMix64 random,
      int width,
      int height,
      double focalPx,
      Matrix4d worldToCamera,
      double clearMeters,
      @Nullable Vector3dc seat) {
    colors = new int[width * height];
    nearness = new float[colors.length];
    int[] wall = new int[WALL_CELLS * WALL_CELLS];
    Arrays.fill(wall, color(random));
    for (int patch = random.nextInt(70); patch > 0; patch--) {
      int color = color(random);
      int start = random.nextInt(WALL_CELLS * 30);
      int columns = 1 + random.nextInt(14);
      for (int row = random.nextInt(20); row >= 0; row--) {
        Arrays.fill(wall, start + row * WALL_CELLS, start + row * WALL_CELLS + columns, color);
      }
    }
    int floor = color(random);
    int seatColor = color(random);
    Vector3d tiles =
        new Vector3d(random.uniform(1, 9), random.uniform(0, 0.3), random.uniform(0.5, 3));
    Vector3d shading = random.normalVector(0.2);
    double angle = random.uniform(0, Math.PI);
    Matrix4d toRoom =
        new Matrix4d().rotationY(angle).mul(worldToCamera.invertAffine(new Matrix4d()));
    Vector3d eye = toRoom.getTranslation(new Vector3d());
    double half = clearMeters + random.uniform(0.3, 2.5);
    double seatHalf = random.uniform(0.13, 0.2);
    Vector3d seatMax =
        (seat == null ? new Vector3d() : seat.rotateY(angle, new Vector3d()))
            .add(seatHalf, 0, seatHalf);
    Vector3d seatMin = new Vector3d(seatMax.x - 2 * seatHalf, 0, seatMax.z - 2 * seatHalf);
    Vector3d ray = new Vector3d();
    Vector2d hits = new Vector2d();
    for (int pixel = 0; pixel < colors.length; pixel++) {
      double u = (pixel % width + 0.5 - width / 2.0) / focalPx;
      int line = pixel / width;
      double v = (line + 0.5 - height / 2.0) / focalPx;
      toRoom.transformDirection(ray.set(u, v, 1));
      // Only the far walls are drawn, so the camera may stand outside the room.
      double toSide = (Math.copySign(half, ray.x) - eye.x) / ray.x;
      double toBack = (Math.copySign(half, ray.z) - eye.z) / ray.z;
      double toFloor = ray.y < 0 ? -eye.y / ray.y : Double.MAX_VALUE;
      double depth = Math.min(toFloor, Math.abs(Math.min(toSide, toBack)));
      double x = eye.x + depth * ray.x;
      double z = eye.z + depth * ray.z;
      double light = 1 + shading.x * u + shading.y * v;
      if (seat != null && Intersectiond.intersectRayAab(eye, ray, seatMin, seatMax, hits)) {
        nearness[pixel] = (float) (1 / hits.x);
        colors[pixel] = scale(seatColor, 0.6 + 0.4 * (eye.y + hits.x * ray.y) / seatMax.y);
      } else if (depth == toFloor) {
        colors[pixel] =
            scale(
                floor,
                light - tiles.y * ((int) (1e4 + x * tiles.x) + (int) (1e4 + z * tiles.z) & 1));
      } else {
        int row = (int) ((eye.y + depth * ray.y) * CELLS_PER_METER);
        int column = (int) (1e4 + (x + z) * CELLS_PER_METER);
        colors[pixel] =
            scale(
                wall[Math.floorMod(row * WALL_CELLS + column % WALL_CELLS, wall.length)],
                toSide < toBack ? 0.85 * light : light);
      }
    }
  }

  private static int color(SplitMix64 random) {
    double gray = random.uniform(45, 225);
    return pack(gray + random.normal(22), gray + random.normal(18), gray + random.normal(22));
  }

  private static int scale(int color, double gain) {
    return pack((color >> 16 & 255) * gain, (color >> 8 & 255) * gain, (color & 255) * gain);
  }

  static int pack(double red, double green, double blue) {
    return clamp((int) red) << 16 | clamp((int) green) << 8 | clamp((int) blue);
  }

  static int clamp(int level) {
    return Math.max(0, Math.min(255, level));
  }
}
