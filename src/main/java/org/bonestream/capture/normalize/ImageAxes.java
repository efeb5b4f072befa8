package org.bonestream.capture.normalize;

import org.bonestream.capture.CaptureSettings;
import org.bonestream.capture.ImageSize;
import org.bonestream.capture.Layout;
import org.bonestream.capture.Layout.Trait;
import org.bonestream.capture.UpAxis;
import org.jspecify.annotations.Nullable;

/**
 * How image landmarks become pixels from the top left corner.
 *
 * @param pixels whether they are pixels already, or else shares of the width and height
 * @param deep whether they have MediaPipe's z
 * @param unscaledDepth whether x and y are pixels while z is still a share of the width
 * @param sideways whether the head is to the left of the hips throughout
 * @param picture the size for frames that state none, or for all by the setting
 */
record ImageAxes(
    boolean pixels,
    boolean yUp,
    boolean deep,
    boolean unscaledDepth,
    boolean sideways,
    ImageSize picture,
    Basis basis) {

  /** Where the picture's size came from. */
  enum Basis {
    STATED,
    SETTING,
    REACH,
    WORLD,
    BODY,
    NOTHING
  }

  static ImageAxes of(
      CaptureSettings settings, Layout layout, ImageSurvey image, @Nullable WorldSurvey world) {
    UpAxis stated = world == null ? UpAxis.named(settings.up()) : null;
    boolean yUp = stated == null ? image.isYUp() : stated == UpAxis.Y;
    ImageSize picture = image.stated();
    Basis basis;
    if (!settings.imageSize().isEmpty()) {
      picture = ImageSize.parse(settings.imageSize());
      basis = Basis.SETTING;
    } else if (picture != null) {
      basis = Basis.STATED;
    } else if (image.isPixels()) {
      picture = ImageSize.holding(image.reach(0), image.reach(1));
      basis = Basis.REACH;
    } else if (world != null && image.aspect() > 0) {
      picture = ImageSize.shaped(image.aspect());
      basis = Basis.WORLD;
    } else {
      picture = image.bestShape();
      basis = picture.equals(ImageSize.USUAL) ? Basis.NOTHING : Basis.BODY;
    }
    boolean deep = layout.has(Trait.IMAGE_DEPTH) && image.hasDepth();
    return new ImageAxes(
        image.isPixels(), yUp, deep, image.hasUnscaledDepth(), image.isSideways(), picture, basis);
  }
}
