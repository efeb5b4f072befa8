package org.bonestream.train.render;

import org.bonestream.rig.reader.GltfMesh;
import org.joml.Vector3d;
import org.joml.Vector3dc;

/** Fills textured, shaded triangles into a picture with a depth buffer. */
final class Rasterizer {
  /**
   * A projected vertex has x and y in pixels, inverse depth, brightness, and its step in x and y.
   */
  static final int STRIDE = 6;

  /** Keeps texture coordinates positive, so that a cast rounds them down. */
  private static final int TEXTURE_REPEATS = 64;

  /** RGB for each pixel. */
  final int[] colors;

  /** The inverse depth of each pixel. */
  final float[] nearness;

  private final int width;
  private final Vector3dc tint;

  /** The tint is the light's gain for red, green and blue. */
  Rasterizer(int width, int height, Vector3dc tint) {
    this.width = width;
    this.tint = tint;
    colors = new int[width * height];
    nearness = new float[colors.length];
  }

  /**
   * Draws a mesh. Its triangles are a few pixels wide, so texture coordinates need no perspective
   * correction.
   *
   * @param screen its projected vertices
   * @param pass x and y of the sample in each pixel, and its time as a share of the exposure
   * @param box left, top, right and bottom of what may be drawn
   */
  void draw(GltfMesh mesh, Avatar.Texture texture, float[] screen, float[] pass, int[] box) {
    float[] xs = new float[screen.length / STRIDE];
    float[] ys = new float[xs.length];
    for (int i = 0; i < xs.length; i++) {
      xs[i] = screen[STRIDE * i] + pass[2] * screen[STRIDE * i + 4] - pass[0];
      ys[i] = screen[STRIDE * i + 1] + pass[2] * screen[STRIDE * i + 5] - pass[1];
    }
    Vector3d gain = new Vector3d(mesh.color()).mul(tint);
    int[] corners = mesh.triangles();
    int side = texture.side();
    for (int t = 0; t < corners.length; t += 3) {
      int a = corners[t];
      int b = corners[t + 1];
      int c = corners[t + 2];
      int left = Math.max(box[0], Math.min((int) xs[a], Math.min((int) xs[b], (int) xs[c])) + 1);
      int right = Math.min(box[2] - 1, Math.max((int) xs[a], Math.max((int) xs[b], (int) xs[c])));
      int top = Math.max(box[1], Math.min((int) ys[a], Math.min((int) ys[b], (int) ys[c])) + 1);
      int bottom = Math.min(box[3] - 1, Math.max((int) ys[a], Math.max((int) ys[b], (int) ys[c])));
      float bx = xs[b] - xs[a];
      float by = ys[b] - ys[a];
      float cx = xs[c] - xs[a];
      float cy = ys[c] - ys[a];
      // Front faces run anticlockwise, which is a negative area when y points down.
      float inverse = 1 / (bx * cy - cx * by);
      for (int y = top; y <= bottom && left <= right && inverse < 0; y++) {
        float dx = left - xs[a];
        float dy = y - ys[a];
        float toB = (dx * cy - cx * dy) * inverse;
        float toC = (bx * dy - dx * by) * inverse;
        for (int pixel = y * width + left;
            pixel <= y * width + right;
            pixel++, toB += cy * inverse, toC -= by * inverse) {
          if (!(toB >= 0 && toC >= 0 && toB + toC <= 1)) {
            continue;
          }
          float near = blend(screen, STRIDE, 2, a, b, c, toB, toC);
          if (near > nearness[pixel]) {
            int u =
                (int)
                    (side
                        * (TEXTURE_REPEATS
                            + blend(
                                mesh.vertices(), GltfMesh.VERTEX_VALUES, 6, a, b, c, toB, toC)));
            int v =
                (int)
                    (side
                        * (TEXTURE_REPEATS
                            + blend(
                                mesh.vertices(), GltfMesh.VERTEX_VALUES, 7, a, b, c, toB, toC)));
            int texel = texture.texels()[(v & (side - 1)) * side + (u & (side - 1))];
            // The sign bit is that of alpha, so the clear parts of hair are skipped.
            if (texel < 0) {
              float light = blend(screen, STRIDE, 3, a, b, c, toB, toC);
              nearness[pixel] = near;
              colors[pixel] =
                  Room.pack(
                      (texel >> 16 & 255) * light * gain.x,
                      (texel >> 8 & 255) * light * gain.y,
                      (texel & 255) * light * gain.z);
            }
          }
        }
      }
    }
  }

  private static float blend(
      float[] values, int stride, int field, int a, int b, int c, float toB, float toC) {
    return (1 - toB - toC) * values[stride * a + field]
        + toB * values[stride * b + field]
        + toC * values[stride * c + field];
  }
}
