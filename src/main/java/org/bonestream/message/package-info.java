/**
 * The JSON wire format of frames, rejects and take records, and the names of the topics that carry
 * them. The files in {@code schemas/} define the formats.
 *
 * <p>Start with {@link FrameParser}.
 *
 * <p>A new field of a frame goes into {@link FrameParser}, {@link FrameWriter} and {@code
 * schemas/frame.schema.json}.
 */
package org.bonestream.message;
