package org.bonestream.capture;

import java.util.List;

/** A picture's size in pixels. */
public record Picture(int width, int height) {
  static final Picture USUAL = new Picture(1280, 720);

  /** By area, each landscape size before its portrait twin. */
  private static final List<Picture> COMMON =
      List.of(
          new Picture(640, 480),
          new Picture(480, 640),
          USUAL,
          new Picture(720, 1280),
          new Picture(1920, 1080),
          new Picture(1080, 1920),
          new Picture(3840, 2160),
          new Picture(2160, 3840));

  static final List<Picture> SHAPES =
      List.of(
          USUAL,
          new Picture(960, 720),
          new Picture(720, 720),
          new Picture(720, 960),
          new Picture(720, 1280));

  /** How far beyond the edge a detector puts points that it calls visible. */
  private static final double OVERSHOOT = 1.05;

  /** A measured aspect this near to a common one is that one, as a difference of logarithms. */
  private static final double SAME_SHAPE = 0.15;

  private static final int LONGEST_SIDE = 99_999;
  private static final double WIDEST_ASPECT = 4;

  /** Reads {@code WIDTHxHEIGHT}. */
  static Picture parse(String size) {
    int x = size.indexOf('x');
    return new Picture(
        Integer.parseInt(size.substring(0, x)), Integer.parseInt(size.substring(x + 1)));
  }

  /** The smallest common size that holds this pixel. */
  public static Picture holding(double x, double y) {
    for (Picture picture : COMMON) {
      if (x <= picture.width * OVERSHOOT && y <= picture.height * OVERSHOOT) {
        return picture;
      }
    }
    return new Picture(side(x), side(y));
  }

  private static int side(double pixels) {
    return (int) Math.max(1, Math.min(LONGEST_SIDE, Math.ceil(pixels)));
  }

  static Picture shaped(double aspect) {
    Picture nearest = USUAL;
    for (Picture shape : SHAPES) {
      if (shape.distance(aspect) < nearest.distance(aspect)) {
        nearest = shape;
      }
    }
    double bounded = Math.max(1 / WIDEST_ASPECT, Math.min(WIDEST_ASPECT, aspect));
    return nearest.distance(aspect) < SAME_SHAPE
        ? nearest
        : new Picture((int) Math.round(USUAL.height * bounded), USUAL.height);
  }

  double aspect() {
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
