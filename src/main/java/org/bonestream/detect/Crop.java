package org.bonestream.detect;

import java.util.ArrayList;
import java.util.Arrays;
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

  /** Each byte's value as a float. Looking it up is faster than converting it. */
  private static final float[] LEVELS = new float[256];

  static {
    for (int level = 0; level < LEVELS.length; level++) {
      LEVELS[level] = level;
    }
  }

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
    // The two terms of x(u, v) and y(u, v) that are the same in every row.
    double[] cosU = new double[size];
    double[] sinU = new double[size];
    for (int column = 0; column < size; column++) {
      cosU[column] = cos * ((column + 0.5) / size - 0.5);
      sinU[column] = sin * ((column + 0.5) / size - 0.5);
    }
    for (int row = 0; row < size; row++) {
      sampleRow(image, cosU, sinU, row, black, repeatsEdge, out);
    }
  }

  /** A method of its own, so that it is compiled within the first image. */
  private void sampleRow(
      RgbImage image,
      double[] cosU,
      double[] sinU,
      int row,
      float black,
      boolean repeatsEdge,
      float[] out) {
    byte[] bytes = image.bytes();
    int lastX = image.width() - 1;
    int lastY = image.height() - 1;
    int origin = image.origin();
    int xStep = image.xStep();
    int yStep = image.yStep();
    float scale = (1 - black) / 255;
    // The crop is square, so a row's terms are those of the column with its number.
    double cosV = cosU[row];
    double sinV = sinU[row];
    int at = 3 * row * cosU.length;
    for (int column = 0; column < cosU.length; column++, at += 3) {
      // Pixel centres lie at half-integer coordinates.
      double x = centerX + side * (cosU[column] - sinV) - 0.5;
      double y = centerY + side * (sinU[column] + cosV) - 0.5;
      if (!repeatsEdge && (x < -0.5 || y < -0.5 || x > lastX + 0.5 || y > lastY + 0.5)) {
        Arrays.fill(out, at, at + 3, black);
        continue;
      }
      // Math.min and Math.max would cost several times as much, for their care of NaN and -0.
      x = x < 0 ? 0 : x > lastX ? lastX : x;
      y = y < 0 ? 0 : y > lastY ? lastY : y;
      int left = (int) x;
      int top = (int) y;
      int upperLeft = origin + left * xStep + top * yStep;
      int lowerLeft = top < lastY ? upperLeft + yStep : upperLeft;
      int toRight = left < lastX ? xStep : 0;
      float across = (float) (x - left);
      float down = (float) (y - top);
      for (int channel = 0; channel < 3; channel++) {
        float upper =
            (1 - across) * LEVELS[bytes[upperLeft + channel] & 0xff]
                + across * LEVELS[bytes[upperLeft + toRight + channel] & 0xff];
        float lower =
            (1 - across) * LEVELS[bytes[lowerLeft + channel] & 0xff]
                + across * LEVELS[bytes[lowerLeft + toRight + channel] & 0xff];
        out[at + channel] = black + scale * ((1 - down) * upper + down * lower);
      }
    }
  }
}
