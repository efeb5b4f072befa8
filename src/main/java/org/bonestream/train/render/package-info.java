/**
 * A small software renderer, which draws a posed avatar in a random room for the detector to see.
 *
 * <p>Start with {@link Renderer}.
 */
package org.bonestream.train.render;
