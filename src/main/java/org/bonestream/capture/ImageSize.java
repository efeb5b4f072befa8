package org.bonestream.capture;

import java.util.List;

/**
 * The size of a camera's image in pixels, with our own heuristics for guessing a size that the
 * input does not state.
 */
public record ImageSize(int width, int height) {

  /** The size that is assumed when nothing in the input suggests another. */
  public static final ImageSize DEFAULT = new ImageSize(1280, 720);

  /** Common video sizes, ordered by area, with each landscape size before its portrait form. */
  private static final List<ImageSize> COMMON_SIZES =
      List.of(
          new ImageSize(640, 480),
          new ImageSize(480, 640),
          DEFAULT,
          new ImageSize(720, 1280),
          new ImageSize(1920, 1080),
          new ImageSize(1080, 1920),
          new ImageSize(3840, 2160),
          new ImageSize(2160, 3840));

  /** One size for each common aspect ratio: 16:9, 4:3, 1:1, 3:4 and 9:16. */
  public static final List<ImageSize> ASPECT_RATIOS =
      List.of(
          DEFAULT,
          new ImageSize(960, 720),
          new ImageSize(720, 720),
          new ImageSize(720, 960),
          new ImageSize(720, 1280));

  /**
   * How far outside the image a detector puts points that it calls visible, as a factor on the
   * width or height.
   */
  private static final double OVERSHOOT = 1.05;

  /**
   * A measured aspect ratio snaps to a common one if their natural logarithms differ by less than
   * this.
   */
  private static final double ASPECT_TOLERANCE = 0.15;

  private static final int MAX_SIDE_PX = 99_999;
  private static final double MAX_ASPECT = 4;

  /** Reads {@code WIDTHxHEIGHT}. */
  public static ImageSize parse(String size) {
    int x = size.indexOf('x');
    return new ImageSize(
        Integer.parseInt(size.substring(0, x)), Integer.parseInt(size.substring(x + 1)));
  }

  /**
   * The smallest common size that contains the pixel (x, y). If none does, the size just reaches
   * that pixel.
   */
  public static ImageSize containing(double x, double y) {
    for (ImageSize size : COMMON_SIZES) {
      if (x <= size.width * OVERSHOOT && y <= size.height * OVERSHOOT) {
        return size;
      }
    }
    return new ImageSize(clampSide(x), clampSide(y));
  }

  private static int clampSide(double pixels) {
    return (int) Math.max(1, Math.min(MAX_SIDE_PX, Math.ceil(pixels)));
  }

  /**
   * A size with about this ratio of width to height: a common one if it is near, and otherwise one
   * that is 720 pixels high.
   */
  public static ImageSize withAspect(double aspect) {
    ImageSize nearest = DEFAULT;
    for (ImageSize common : ASPECT_RATIOS) {
      if (common.logDistance(aspect) < nearest.logDistance(aspect)) {
        nearest = common;
      }
    }
    double bounded = Math.max(1 / MAX_ASPECT, Math.min(MAX_ASPECT, aspect));
    return nearest.logDistance(aspect) < ASPECT_TOLERANCE
        ? nearest
        : new ImageSize((int) Math.round(DEFAULT.height * bounded), DEFAULT.height);
  }

  /** The width divided by the height. */
  public double aspect() {
    return (double) width / height;
  }

  private double logDistance(double otherAspect) {
    return Math.abs(StrictMath.log(aspect() / otherAspect));
  }

  @Override
  public String toString() {
    return width + "x" + height;
  }
}
