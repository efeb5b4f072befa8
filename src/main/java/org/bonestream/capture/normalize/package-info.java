/**
 * Infers the units, axes, origin and image size of landmark frames, and converts the frames to
 * observations in model space.
 *
 * <p>Start with {@link OfflineNormalizer}. {@link LiveNormalizer} does the same from each camera's
 * first frames.
 *
 * <p>The surveys gather statistics, {@link Conventions} holds what is concluded from them, and
 * {@link ToModelSpace} applies it. A new convention needs a measure in {@link WorldSurvey} or
 * {@link ImageSurvey}, a decision in {@link WorldAxes} or {@link ImageAxes}, and a note for the
 * user in {@link ConventionNotes}. The surveys are part of the live job's stored state.
 */
package org.bonestream.capture.normalize;
