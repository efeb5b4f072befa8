package org.bonestream.export.overlay;

import java.util.stream.IntStream;
import org.bonestream.video.RgbImage;
import org.joml.Vector2d;

/**
 * An image to draw on, with y down and pixel centres at +½. It stands in for Java2D, which needs
 * native libraries and a graphics environment that servers may lack. Colours are 0xRRGGBB.
 */
final class RgbCanvas {
  /** A scaled pixel is the mean of at most this many source pixels each way. */
  private static final int MAX_TAPS = 3;

  final int width;
  final int height;

  /** Rows of red, green and blue. */
  final byte[] pixels;

  RgbCanvas(int width, int height) {
    this.width = width;
    this.height = height;
    pixels = new byte[3 * width * height];
  }

  void fill(int color) {
    shade(0, 0, width, height, color, 1);
  }

  /** Lays a colour over a rectangle. */
  void shade(int left, int top, int right, int bottom, int color, double opacity) {
    for (int y = Math.max(0, top); y < Math.min(height, bottom); y++) {
      for (int x = Math.max(0, left); x < Math.min(width, right); x++) {
        blend(x, y, color, (int) (256 * opacity));
      }
    }
  }

  /** The other canvas must fit. */
  void paste(RgbCanvas other, int left, int top) {
    for (int y = 0; y < other.height; y++) {
      System.arraycopy(
          other.pixels,
          3 * y * other.width,
          pixels,
          3 * ((top + y) * width + left),
          3 * other.width);
    }
  }

  /** Scales the image to the whole canvas with a box filter, and multiplies its brightness. */
  void paste(RgbImage image, double brightness) {
    int taps =
        image.width() == width && image.height() == height
            ? 1
            : Math.min(MAX_TAPS, image.height() / height + 2);
    int[] columns = sourceOffsets(width * taps, image.width(), image.xStep());
    int[] rows = sourceOffsets(height * taps, image.height(), image.yStep());
    byte[] source = image.bytes();
    int gain = (int) (65_536 * brightness / (taps * taps));
    int to = 0;
    for (int y = 0; y < height; y++) {
      for (int x = 0; x < width; x++) {
        int red = 0;
        int green = 0;
        int blue = 0;
        for (int row = y * taps; row < (y + 1) * taps; row++) {
          for (int column = x * taps; column < (x + 1) * taps; column++) {
            int at = image.origin() + rows[row] + columns[column];
            red += source[at] & 0xff;
            green += source[at + 1] & 0xff;
            blue += source[at + 2] & 0xff;
          }
        }
        pixels[to++] = (byte) ((red * gain) >> 16);
        pixels[to++] = (byte) ((green * gain) >> 16);
        pixels[to++] = (byte) ((blue * gain) >> 16);
      }
    }
  }

  private static int[] sourceOffsets(int samples, int sourcePixels, int step) {
    return IntStream.range(0, samples)
        .map(i -> step * (int) ((i + 0.5) * sourcePixels / samples))
        .toArray();
  }

  void dot(Vector2d center, double radius, int color, double opacity) {
    line(center, center, radius, color, opacity);
  }

  /** Draws a line with round ends. A pixel's distance from it gives the smooth edge. */
  void line(Vector2d from, Vector2d to, double radius, int color, double opacity) {
    double reach = radius + 0.5;
    double dx = to.x - from.x;
    double dy = to.y - from.y;
    double inverseLengthSquared = 1 / Math.max(1e-9, dx * dx + dy * dy);
    int top = (int) Math.max(0, Math.min(from.y, to.y) - reach);
    int bottom = (int) Math.min(height - 1, Math.max(from.y, to.y) + reach);
    for (int y = top; y <= bottom; y++) {
      double down = y + 0.5 - from.y;
      // Only the part of the line that is within reach of this row can touch it.
      double first = Math.abs(dy) < 1e-9 ? 0 : unit((down - reach) / dy);
      double last = Math.abs(dy) < 1e-9 ? 1 : unit((down + reach) / dy);
      int left = (int) Math.max(0, from.x + Math.min(first * dx, last * dx) - reach);
      int right = (int) Math.min(width - 1, from.x + Math.max(first * dx, last * dx) + reach);
      for (int x = left; x <= right; x++) {
        double across = x + 0.5 - from.x;
        double along = unit((across * dx + down * dy) * inverseLengthSquared);
        double offX = across - along * dx;
        double offY = down - along * dy;
        double coverage = unit(reach - Math.sqrt(offX * offX + offY * offY));
        blend(x, y, color, (int) (256 * coverage * opacity));
      }
    }
  }

  private static double unit(double value) {
    return value < 0 ? 0 : value > 1 ? 1 : value;
  }

  /** {@code weight} is from 0 to 256. */
  private void blend(int x, int y, int color, int weight) {
    int at = 3 * (y * width + x);
    int rest = 256 - weight;
    pixels[at] = (byte) (((pixels[at] & 0xff) * rest + (color >> 16) * weight) >> 8);
    pixels[at + 1] =
        (byte) (((pixels[at + 1] & 0xff) * rest + ((color >> 8) & 0xff) * weight) >> 8);
    pixels[at + 2] = (byte) (((pixels[at + 2] & 0xff) * rest + (color & 0xff) * weight) >> 8);
  }
}
