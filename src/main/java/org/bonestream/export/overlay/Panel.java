package org.bonestream.export.overlay;

/** One of the views that lie side by side in an overlay. */
interface Panel {
  int BACKGROUND_COLOR = 0x171b22;
  int TEXT_COLOR = 0xc9d1dc;

  /** The height of capitals in captions, in pixels. */
  double TEXT_HEIGHT = 11;

  double MARGIN = 14;

  /** Its width over its height. */
  double aspect();

  /**
   * Paints the whole canvas, which is the same one each time.
   *
   * @param timeUs on the take's clock; it never falls
   */
  void draw(RgbCanvas canvas, long timeUs);

  /** Writes in the top left corner, on a plate that keeps the text readable over a picture. */
  static void caption(RgbCanvas canvas, String text) {
    if (!text.isEmpty()) {
      int pad = 6;
      int start = (int) MARGIN - pad;
      canvas.shade(
          start,
          start,
          (int) (MARGIN + StrokeFont.width(text, TEXT_HEIGHT)) + pad,
          (int) (MARGIN + TEXT_HEIGHT) + pad,
          BACKGROUND_COLOR,
          0.75);
      StrokeFont.draw(canvas, text, MARGIN, MARGIN, TEXT_HEIGHT, TEXT_COLOR);
    }
  }
}
