/**
 * Measures one observation: its landmarks in view space, the segments between them, and the bone
 * axes and bone lengths that they show.
 *
 * <p>Start with {@link ViewSpaceLandmarks}. The prior reads every {@link Segment} and corrects
 * every one of the {@link BoneAxes}, so a change to either list needs new weights.
 */
package org.bonestream.solve.body.segment;
