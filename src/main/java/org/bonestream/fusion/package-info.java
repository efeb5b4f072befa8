/**
 * Fuses the landmarks of several cameras into one sequence of 3D landmarks.
 *
 * <p>Start with {@link OfflineFusion}. It runs the stages in order on a whole take; {@link
 * LiveFusion} runs the same stages as frames arrive, and {@link CameraCalibrator} serves the {@code
 * calibrate} command.
 *
 * <p>Each subpackage uses only those on the lines above it, and all may read {@link
 * FusionSettings}:
 *
 * <ol>
 *   <li>{@code camera} has the camera model, the calibration files and the shared data types. A new
 *       calibration file format goes there, as a {@code CalibrationFormat}.
 *   <li>{@code sync} measures clock offsets and aligns frames in time, and {@code triangulate}
 *       turns rays into 3D landmarks. Neither uses the other.
 *   <li>{@code calibrate} finds, levels and checks the cameras' poses.
 *   <li>{@code people} matches anonymous tracks across cameras, and this package wires the rest
 *       together.
 * </ol>
 *
 * <p>Code outside uses only this package, {@code Calibration}, {@code CalibrationFiles} and {@code
 * PeopleMatcher}.
 *
 * <p>These terms hold throughout. An <i>observation</i> is what one camera's detector gave at one
 * instant, a <i>multi-view frame</i> holds all cameras' observations of one instant, and a
 * <i>view</i> is an observation as rays in world space. A <i>body</i> is an array of 3D points
 * indexed by landmark, with NaN for unknown ones. A <i>residual</i> is, unless stated otherwise,
 * the distance in metres between a landmark and its ray.
 */
package org.bonestream.fusion;
