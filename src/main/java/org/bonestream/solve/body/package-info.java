/**
 * Turns body landmarks into poses: side repair, estimation, smoothing, joint limits and floor
 * contact, in that order.
 *
 * <p>Start with {@link LiveBodySolver}. It calls each step once for a frame. The smoothing
 * constants are in {@link SmoothingModels}, and the anatomical limits in {@link JointLimits}.
 *
 * <p>Three spaces are used. <i>Camera space</i> has +X to the image's right, +Y up the image and +Z
 * towards the viewer. <i>View space</i> is camera space rotated so that +Z runs from the performer
 * to the camera. <i>Level space</i> is camera space with the camera's pitch and roll removed, so
 * that +Y is truly up.
 */
package org.bonestream.solve.body;
