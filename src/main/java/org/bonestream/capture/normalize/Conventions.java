package org.bonestream.capture.normalize;

import org.bonestream.capture.CaptureSettings;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Layout;
import org.bonestream.capture.UpAxis;
import org.jspecify.annotations.Nullable;

/**
 * The coordinate conventions of one camera's landmarks, as a {@link CameraSurvey} inferred them and
 * the user's settings override them.
 *
 * @param transposed whether image landmarks come as y, x
 * @param world null where there are no true world landmarks
 * @param image null where there are no image landmarks
 * @param worldIsImage whether the values that came as world landmarks are in fact image landmarks
 */
record Conventions(
    Layout layout,
    boolean mirror,
    boolean transposed,
    @Nullable WorldAxes world,
    @Nullable ImageAxes image,
    boolean worldIsImage) {

  Conventions(
      CaptureSettings settings,
      Layout layout,
      @Nullable WorldSurvey world,
      @Nullable ImageSurvey image,
      boolean worldIsImage) {
    this(
        layout,
        settings.mirror(),
        isTransposed(settings),
        world == null ? null : WorldAxes.of(settings, layout, world, image),
        image == null ? null : ImageAxes.of(settings, layout, image, world),
        worldIsImage);
  }

  static boolean isTransposed(CaptureSettings settings) {
    return settings.up().equals(UpAxis.MINUS_X.label);
  }

  /**
   * The frame's image landmarks, with x and y exchanged if they are transposed. In a frame that has
   * world landmarks too, the up-axis setting describes those, and the image landmarks stay as they
   * are.
   */
  static SourceLandmarks imageLandmarks(Frame.Landmarks landmarks, boolean transposed) {
    SourceLandmarks image = new SourceLandmarks(landmarks.layout(), landmarks.image());
    if (transposed && landmarks.world().length == 0) {
      image.transpose();
    }
    return image;
  }
}
