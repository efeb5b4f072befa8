/**
 * Smoothing of vectors over time: a causal Kalman filter for the live path, and a two-sided
 * smoother for the offline path. Everything works in seconds, so the frame rate does not matter.
 *
 * <p>Start with {@link MotionModel}. It holds the parameters that both smoothers share.
 */
package org.bonestream.filter;
