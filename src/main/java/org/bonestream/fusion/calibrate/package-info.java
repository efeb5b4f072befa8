/**
 * Finds the cameras' poses in model space from the performer's joints: it settles a calibration's
 * unit and up direction, self-calibrates where there is none, and corrects cameras that were
 * bumped.
 *
 * <p>Start with {@link RigAlignment}. A new camera parameter to estimate goes in {@link
 * CameraParameters}. Calibration files are read and written in the {@code camera} package.
 */
package org.bonestream.fusion.calibrate;
