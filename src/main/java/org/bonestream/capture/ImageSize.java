package org.bonestream.capture;

import java.util.List;

/** A picture's size in pixels. */
public record ImageSize(int width, int height) {
  public static final ImageSize USUAL = new ImageSize(1280, 720);

  /** By area, each landscape size before its portrait twin. */
  private static final List<ImageSize> COMMON =
      List.of(
          new ImageSize(640, 480),
          new ImageSize(480, 640),
          USUAL,
          new ImageSize(720, 1280),
          new ImageSize(1920, 1080),
          new ImageSize(1080, 1920),
          new ImageSize(3840, 2160),
          new ImageSize(2160, 3840));

  public static final List<ImageSize> SHAPES =
      List.of(
          USUAL,
          new ImageSize(960, 720),
          new ImageSize(720, 720),
          new ImageSize(720, 960),
          new ImageSize(720, 1280));

  /** How far beyond the edge a detector puts points that it calls visible. */
  private static final double OVERSHOOT = 1.05;

  /** A measured aspect this near to a common one is that one, as a difference of logarithms. */
  private static final double SAME_SHAPE = 0.15;

  private static final int LONGEST_SIDE = 99_999;
  private static final double WIDEST_ASPECT = 4;

  /** Reads {@code WIDTHxHEIGHT}. */
  public static ImageSize parse(String size) {
    int x = size.indexOf('x');
    return new ImageSize(
        Integer.parseInt(size.substring(0, x)), Integer.parseInt(size.substring(x + 1)));
  }

  /** The smallest common size that holds this pixel. */
  public static ImageSize holding(double x, double y) {
    for (ImageSize picture : COMMON) {
      if (x <= picture.width * OVERSHOOT && y <= picture.height * OVERSHOOT) {
        return picture;
      }
    }
    return new ImageSize(side(x), side(y));
  }

  private static int side(double pixels) {
    return (int) Math.max(1, Math.min(LONGEST_SIDE, Math.ceil(pixels)));
  }

  public static ImageSize shaped(double aspect) {
    ImageSize nearest = USUAL;
    for (ImageSize shape : SHAPES) {
      if (shape.distance(aspect) < nearest.distance(aspect)) {
        nearest = shape;
      }
    }
    double bounded = Math.max(1 / WIDEST_ASPECT, Math.min(WIDEST_ASPECT, aspect));
    return nearest.distance(aspect) < SAME_SHAPE
        ? nearest
        : new ImageSize((int) Math.round(USUAL.height * bounded), USUAL.height);
  }

  public double aspect() {
    return (double) width / height;
  }

  private double distance(double otherAspect) {
    return Math.abs(StrictMath.log(aspect() / otherAspect));
  }

  @Override
  public String toString() {
    return width + "x" + height;
  }
}
