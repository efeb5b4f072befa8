/**
 * Turns a raw recording into frames: it chooses the lists of landmarks and their layout, orders and
 * times the frames, splits them into takes, and tracks people. It knows no file format.
 *
 * <p>Start with {@link ViewFrames}.
 *
 * <p>A new rule for times goes into {@link TimestampInference}, and one for matching people into
 * {@link PersonTrack}.
 */
package org.bonestream.input.infer;
