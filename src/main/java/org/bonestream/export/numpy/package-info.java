/**
 * Writes takes as NumPy arrays: SMPL parameters, and the inertial sensors' features. Start with
 * {@link SmplWriter}.
 *
 * <p>A new array format builds on {@link NpyWriter}.
 */
package org.bonestream.export.numpy;
