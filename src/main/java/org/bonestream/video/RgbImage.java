package org.bonestream.video;

/**
 * A decoded picture, the way up that a player shows it. The red byte of the pixel at x, y is at
 * {@code origin + x * xStep + y * yStep}, so rotating it copies nothing.
 *
 * @param bytes valid until its decoder gives the next image
 * @param timestampUs on the file's own clock
 */
public record RgbImage(
    int width, int height, byte[] bytes, int origin, int xStep, int yStep, long timestampUs) {
  /** From 0 to 255; channel 0 is red, 1 green and 2 blue. */
  public int value(int x, int y, int channel) {
    return bytes[origin + x * xStep + y * yStep + channel] & 0xff;
  }

  RgbImage transposed() {
    return new RgbImage(height, width, bytes, origin, yStep, xStep, timestampUs);
  }

  RgbImage flipped(boolean horizontally, boolean vertically) {
    int corner =
        origin + (horizontally ? (width - 1) * xStep : 0) + (vertically ? (height - 1) * yStep : 0);
    return new RgbImage(
        width,
        height,
        bytes,
        corner,
        horizontally ? -xStep : xStep,
        vertically ? -yStep : yStep,
        timestampUs);
  }
}
