/**
 * Finds where the body is and how the camera stands: the root's path, the camera's tilt and its
 * lens.
 *
 * <p>Start with {@link RootFilter}. {@link SingleViewCalibration} finds the lens. The constants
 * were chosen on rendered clips of people and avatars that the pose model had not seen.
 */
package org.bonestream.solve.body.root;
