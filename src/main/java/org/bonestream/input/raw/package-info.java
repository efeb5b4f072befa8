/**
 * What every parser produces, before the layout, the timestamps and the people are known, and the
 * helpers that the parsers share.
 *
 * <p>Start with {@link RawRecording}.
 *
 * <p>A new name for a field or a column goes into {@link FieldName}, and a new name for a point
 * into {@link PointNames}. A detector whose points map to an existing layout is one entry in {@link
 * PointOrder}.
 */
package org.bonestream.input.raw;
