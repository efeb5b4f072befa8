/**
 * Parses the JSON and JSON Lines that detectors and users' scripts write.
 *
 * <p>Start with {@link JsonFile}.
 *
 * <p>A new wrapper around the frames goes into {@link JsonDocument}, a new form of frame into
 * {@link JsonFrame}, and a new form of a list of points into {@link JsonPoints}. This package and
 * {@code table} use each other and are one layer, because JSON may hold a table's rows and a
 * table's cell may hold JSON.
 */
package org.bonestream.input.json;
