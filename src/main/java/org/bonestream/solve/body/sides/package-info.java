/**
 * Repairs frames in which a detector has swapped left and right, or near and far.
 *
 * <p>Start with {@link SideTracker}. Another set of landmarks that swap together is a new {@link
 * SwapGroup}.
 */
package org.bonestream.solve.body.sides;
