package org.bonestream.capture.normalize;

import org.bonestream.capture.CaptureSettings;
import org.bonestream.capture.ImageSize;
import org.bonestream.capture.Layout;
import org.bonestream.capture.Layout.Trait;
import org.bonestream.capture.UpAxis;
import org.jspecify.annotations.Nullable;

/**
 * How to convert image landmarks to pixels from the top left corner.
 *
 * @param inPixels whether they are pixels already; otherwise they are fractions of the width and
 *     height
 * @param hasDepth whether they have MediaPipe's z
 * @param unscaledDepth whether x and y are pixels while z is still a fraction of the width
 * @param sideways whether the head is to the left of the hips throughout
 * @param size the image size for frames that state none, or for all frames if it comes from the
 *     setting
 */
record ImageAxes(
    boolean inPixels,
    boolean yUp,
    boolean hasDepth,
    boolean unscaledDepth,
    boolean sideways,
    ImageSize size,
    SizeSource sizeSource) {

  /** Where the image's size came from. */
  enum SizeSource {

    /** The frames state it. */
    STATED,

    /** The user's setting gives it. */
    SETTING,

    /** It is the smallest common size that contains the pixel coordinates. */
    PIXEL_EXTENT,

    /** Its aspect ratio makes the image landmarks agree with the world landmarks. */
    WORLD_LANDMARKS,

    /** Its aspect ratio gives the body human proportions. */
    BODY_PROPORTIONS,

    /** Nothing suggested a size, so it is the default. */
    DEFAULT
  }

  static ImageAxes of(
      CaptureSettings settings, Layout layout, ImageSurvey image, @Nullable WorldSurvey world) {
    UpAxis stated = world == null ? UpAxis.named(settings.up()) : null;
    boolean yUp = stated == null ? image.isYUp() : stated == UpAxis.Y;
    ImageSize size = image.statedSize();
    SizeSource sizeSource;
    if (!settings.imageSize().isEmpty()) {
      size = ImageSize.parse(settings.imageSize());
      sizeSource = SizeSource.SETTING;
    } else if (size != null) {
      sizeSource = SizeSource.STATED;
    } else if (image.isPixels()) {
      size = ImageSize.containing(image.extent(0), image.extent(1));
      sizeSource = SizeSource.PIXEL_EXTENT;
    } else if (world != null && image.aspect() > 0) {
      size = ImageSize.withAspect(image.aspect());
      sizeSource = SizeSource.WORLD_LANDMARKS;
    } else {
      size = image.sizeByProportions();
      sizeSource =
          size.equals(ImageSize.DEFAULT) ? SizeSource.DEFAULT : SizeSource.BODY_PROPORTIONS;
    }
    boolean hasDepth = layout.has(Trait.IMAGE_DEPTH) && image.hasDepth();
    return new ImageAxes(
        image.isPixels(),
        yUp,
        hasDepth,
        image.hasUnscaledDepth(),
        image.isSideways(),
        size,
        sizeSource);
  }
}
