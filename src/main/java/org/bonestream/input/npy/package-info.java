/**
 * Reads NumPy's {@code .npy} and {@code .npz} files of landmarks or inertial sensors.
 *
 * <p>Start with {@link NumpyFile}.
 *
 * <p>A new arrangement of axes goes into {@link ArrayFrames}, and a new element type into {@link
 * NpyHeader} and {@link NpyArray}.
 */
package org.bonestream.input.npy;
