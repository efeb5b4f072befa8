package org.bonestream.capture.normalize;

import org.bonestream.capture.CaptureSettings;
import org.bonestream.capture.Frame;
import org.bonestream.capture.Layout;
import org.bonestream.capture.UpAxis;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link CameraSurvey} concludes, with the user's overrides.
 *
 * @param transposed whether image landmarks come as y, x
 * @param world null where there are no true world landmarks
 * @param image null where there are no image landmarks
 * @param misnamed whether what came as world landmarks are image ones
 */
record Conventions(
    Layout layout,
    boolean mirror,
    boolean transposed,
    @Nullable WorldAxes world,
    @Nullable ImageAxes image,
    boolean misnamed) {

  Conventions(
      CaptureSettings settings,
      Layout layout,
      @Nullable WorldSurvey world,
      @Nullable ImageSurvey image,
      boolean misnamed) {
    this(
        layout,
        settings.mirror(),
        isTransposed(settings),
        world == null ? null : WorldAxes.of(settings, layout, world, image),
        image == null ? null : ImageAxes.of(settings, layout, image, world),
        misnamed);
  }

  static boolean isTransposed(CaptureSettings settings) {
    return settings.up().equals(UpAxis.MINUS_X.label);
  }

  /** Beside world landmarks, the up axis is theirs and says nothing of the picture. */
  static SourceLandmarks imageBody(Frame.Landmarks landmarks, boolean transposed) {
    SourceLandmarks image = new SourceLandmarks(landmarks.layout(), landmarks.image());
    if (transposed && landmarks.world().length == 0) {
      image.transpose();
    }
    return image;
  }
}
