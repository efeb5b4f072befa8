/**
 * Reads video files through FFmpeg, as upright RGB images with their true timestamps. Start with
 * {@link VideoDecoder}.
 */
package org.bonestream.video;
