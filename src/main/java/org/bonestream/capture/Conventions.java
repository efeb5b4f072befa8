package org.bonestream.capture;

import org.jspecify.annotations.Nullable;

/**
 * What a {@link Survey} concludes, with the user's overrides.
 *
 * @param world null where there are no true world landmarks
 * @param image null where there are no image landmarks
 * @param misnamed whether what came as world landmarks are image ones
 */
record Conventions(
    Layout layout,
    boolean mirror,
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
        world == null ? null : WorldAxes.of(settings, layout, world, image),
        image == null ? null : ImageAxes.of(settings, layout, image, world),
        misnamed);
  }
}
