/**
 * Gives depth to 2D keypoints, with a network that was trained on human poses.
 *
 * <p>Start with {@link Lifters}.
 */
package org.bonestream.solve.lift;
