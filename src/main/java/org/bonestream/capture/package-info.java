/**
 * The data that enters the pipeline: frames as devices give them, the layouts of their points, and
 * observations, which are landmarks in model space.
 *
 * <p>Start with {@link Frame}.
 *
 * <p>A new landmark layout is one constant of {@link Layout}. Optional landmarks, such as those of
 * hands or a face, are a {@link FramePart}.
 */
package org.bonestream.capture;
