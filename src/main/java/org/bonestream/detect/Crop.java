package org.bonestream.detect;

import java.util.ArrayList;
import java.util.List;
import org.bonestream.video.RgbImage;

/**
 * A rotated square in an image, in pixels with y down. Its own coordinates u and v run from 0 to 1.
 *
 * @param cos of the angle by which it is rotated, clockwise as the image is shown; likewise {@code
 *     sin}
 */
record Crop(double centerX, double centerY, double side, double cos, double sin) {
  /** The margin that BlazePose was trained with. */
  private static final double MARGIN = 1.25;

  private static final int MAX_TILES = 4;

  /** The whole image, padded to a square. */
  private static Crop whole(RgbImage image) {
    return new Crop(
        image.width() / 2.0, image.height() / 2.0, Math.max(image.width(), image.height()), 1, 0);
  }

  /**
   * The whole image, and then overlapping squares of its shorter side along it, in which small
   * people are larger.
   */
  static List<Crop> searchAreas(RgbImage image) {
    int shorter = Math.min(image.width(), image.height());
    int tiles =
        Math.min(
            MAX_TILES, (int) Math.ceil(Math.max(image.width(), image.height()) / (double) shorter));
    List<Crop> areas = new ArrayList<>(List.of(whole(image)));
    for (int tile = 0; tiles > 1 && tile < tiles; tile++) {
      double along = (double) tile / (tiles - 1);
      areas.add(
          new Crop(
              shorter / 2.0 + along * (image.width() - shorter),
              shorter / 2.0 + along * (image.height() - shorter),
              shorter,
              1,
              0));
    }
    return areas;
  }

  /**
   * The upright crop of a body, from the middle of its hips and the point above its head on the
   * circle around it.
   */
  static Crop ofBody(double hipsX, double hipsY, double topX, double topY) {
    double dx = topX - hipsX;
    double dy = topY - hipsY;
    double radius = Math.max(1e-3, Math.sqrt(dx * dx + dy * dy));
    return new Crop(hipsX, hipsY, 2 * MARGIN * radius, -dy / radius, dx / radius);
  }

  double x(double u, double v) {
    return centerX + side * (cos * (u - 0.5) - sin * (v - 0.5));
  }

  double y(double u, double v) {
    return centerY + side * (sin * (u - 0.5) + cos * (v - 0.5));
  }

  /**
   * Fills a model's input by bilinear sampling with no prefilter, as MediaPipe does.
   *
   * @param black the value for black, where white is 1
   * @param repeatsEdge whether the image's edge continues outside it; otherwise it is black there
   */
  void sample(RgbImage image, int size, float black, boolean repeatsEdge, float[] out) {
    float scale = (1 - black) / 255;
    int at = 0;
    for (int row = 0; row < size; row++) {
      for (int column = 0; column < size; column++) {
        // Pixel centres lie at half-integer coordinates.
        double x = x((column + 0.5) / size, (row + 0.5) / size) - 0.5;
        double y = y((column + 0.5) / size, (row + 0.5) / size) - 0.5;
        boolean outside =
            x < -0.5 || y < -0.5 || x > image.width() - 0.5 || y > image.height() - 0.5;
        x = Math.max(0, Math.min(image.width() - 1, x));
        y = Math.max(0, Math.min(image.height() - 1, y));
        int left = (int) x;
        int top = (int) y;
        int right = Math.min(left + 1, image.width() - 1);
        int bottom = Math.min(top + 1, image.height() - 1);
        float across = (float) (x - left);
        float down = (float) (y - top);
        for (int channel = 0; channel < 3; channel++) {
          float upper =
              (1 - across) * image.value(left, top, channel)
                  + across * image.value(right, top, channel);
          float lower =
              (1 - across) * image.value(left, bottom, channel)
                  + across * image.value(right, bottom, channel);
          out[at++] =
              outside && !repeatsEdge ? black : black + scale * ((1 - down) * upper + down * lower);
        }
      }
    }
  }
}
