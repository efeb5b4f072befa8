/**
 * Corrects MediaPipe's depth with a second estimate from the lifter.
 *
 * <p>Start with {@link DepthHint}.
 */
package org.bonestream.solve.body.depth;
