/**
 * The camera model, the calibration files, and the data types and small mathematics that the other
 * packages of fusion share.
 *
 * <p>Start with {@link Camera}. To read a new calibration file format, implement {@link
 * CalibrationFormat} and add it to {@code FORMATS} in {@link CalibrationFiles}; {@link
 * EasyMocapFormat} is the example to follow. If its syntax is not JSON, TOML or YAML, add that to
 * {@link CalibrationParser}. A new distortion model goes in {@link Lens}, and a new way to spell a
 * camera's name in {@link CameraNames}.
 */
package org.bonestream.fusion.camera;
