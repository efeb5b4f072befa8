/**
 * Turns the multi-view frames of a calibrated rig into 3D landmarks in world space.
 *
 * <p>Start with {@link SequentialFit}. It rejects outlier views, triangulates each landmark, and
 * then fits the whole body. Offline, {@link RefinementPass} fits each frame again with the frames
 * that follow it.
 *
 * <p>A new kind of evidence about the landmarks is a term in {@link BodyFit}, and a new kind of
 * faulty view is handled in {@link OutlierViews}.
 */
package org.bonestream.fusion.triangulate;
